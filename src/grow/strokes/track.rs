//! A streamline as a ruler, along which and beside which a pen can be placed.

use glam::Vec2;

use super::tracer::Streamline;
use crate::field::Local;
use crate::geom::grid::whole_periods;

use crate::geom::polygon;
use crate::geom::site::{self, Site};
use crate::grow::domain::Ground;

/// Lengths are in sample units, at the scale of the marks.
pub struct Track<'a> {
    ground: Ground<'a>,
    pub rank: f32,
    pub stations: Vec<Station>,
    /// How far along each station is.
    pub distances: Vec<f32>,
}

/// One point of a track.
pub struct Station {
    pub site: Site,
    pub local: Local,
    /// The way to the next, in the site's frame and the domain's units.
    onward: Vec2,
    /// The track's unit direction, between that way and the last.
    pub heading: Vec2,
    /// The distance to the tracks beside it, over what was wanted.
    room: f32,
}

impl Station {
    /// The gap between lines here, over that in the sample.
    pub fn openness(&self) -> f32 {
        self.local.spacing_scale / self.local.scale
    }
}

impl<'a> Track<'a> {
    pub fn of(streamline: &Streamline, direction: Vec2, ground: Ground<'a>) -> Self {
        let mut sites: Vec<Site> = streamline.points.iter().map(|(spot, _)| spot.site).collect();
        sites.extend(streamline.closed.then(|| sites[0]));
        let towards = |from: &Site, to: Option<&Site>| {
            let delta = to?.position - from.position;
            let wrap = ground.domain.period().map_or(Vec2::ZERO, |period| whole_periods(-delta.truncate(), period));
            Some(from.sees(to?, delta + wrap.extend(0.0), f32::MAX)?.offset)
        };
        let station = |(k, site): (usize, &Site)| {
            let onward = towards(site, sites.get(k + 1)).unwrap_or_default();
            let backward = towards(site, sites.get(k.wrapping_sub(1))).unwrap_or_default();
            let heading = (onward.normalize_or_zero() - backward.normalize_or_zero()).normalize_or(direction);
            Station { site: *site, local: ground.fields.at(site), onward, heading, room: 1.0 }
        };
        let stations: Vec<Station> = sites.iter().enumerate().map(station).collect();
        let spans = stations.iter().map(|station| station.onward.length() / station.local.scale);
        let distances = spans.scan(0.0, |done, span| Some(std::mem::replace(done, *done + span))).collect();
        Self { ground, rank: streamline.rank, stations, distances }
    }

    /// With the `rooms` on either side of each station.
    pub fn within(mut self, rooms: &[[f32; 2]]) -> Self {
        self.stations
            .iter_mut()
            .zip(rooms.iter().cycle())
            .for_each(|(station, [left, right])| station.room = left.midpoint(*right));
        self
    }

    pub fn room(&self, distance: f32) -> f32 {
        let (from, to, share) = self.span(distance);
        from.room + (to.room - from.room) * share
    }

    pub fn length(&self) -> f32 {
        self.distances[self.distances.len() - 1]
    }

    /// The station at or before `distance`, the one after, and the share of the way between them.
    fn span(&self, distance: f32) -> (&Station, &Station, f32) {
        let place = polygon::place_in(&self.distances, distance);
        let first = place as usize;
        (&self.stations[first], &self.stations[(first + 1).min(self.stations.len() - 1)], place.fract())
    }

    /// The stations that the stretch between two distances starts from, each with the way to the next in domain units.
    pub fn stations_between(&self, from: f32, to: f32) -> impl Iterator<Item = (&Station, f32)> {
        let [first, last] = [from, to].map(|distance| polygon::place_in(&self.distances, distance) as usize);
        self.stations[first..=last].iter().map(|station| (station, station.onward.length()))
    }

    pub fn station(&self, distance: f32) -> &Station {
        self.span(distance).0
    }

    /// As [`Station::openness`], but smooth.
    pub fn openness(&self, distance: f32) -> f32 {
        let (from, to, share) = self.span(distance);
        from.openness() + (to.openness() - from.openness()) * share
    }

    /// The site at `distance` along it and then `offset` away, with x ahead. Past an end, the track runs straight on.
    pub fn site(&self, distance: f32, offset: Vec2) -> Site {
        let (from, to, share) = self.span(distance);
        let beyond = distance - distance.clamp(0.0, self.length());
        // At the next station the heading has turned past the span by as much as the span had from the last.
        let chord = from.onward.normalize_or(from.heading);
        let turn = to.onward.try_normalize().map_or(Vec2::X, |next| site::inverse(to.heading).rotate(next));
        let last_heading = turn.rotate(chord);
        let heading = from.heading.lerp(last_heading, share).normalize_or(chord);
        // Between two stations it is the cubic that has their headings.
        let lean = chord.perp_dot(from.heading) * (1.0 - share) - chord.perp_dot(last_heading) * share;
        let step = (from.onward + from.onward.perp() * lean * (1.0 - share)) * share
            + heading.rotate(offset + Vec2::X * beyond) * from.local.scale;
        self.ground.domain.walk(&from.site, step).site
    }
}
