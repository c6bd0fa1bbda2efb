//! How patches are grown and settled, for each kind of pattern that is made of separate elements.

use crate::field::{DirectionField, Fields};
use crate::pattern::{Distribution, Order};

/// The choices for one pattern under one set of fields. Lengths are in sample units.
#[derive(Clone, Debug)]
pub struct Tuning {
    /// How far an element may intrude on a clearance and still be eased out of it later.
    pub slack: f32,
    /// The share of the sample's clearances that is kept.
    pub clearance_share: f32,
    pub seeding: Seeding,
    pub matching: Matching,
    pub relaxing: Relaxing,
    pub filling: Filling,
}

/// Where growth starts, and starts again.
#[derive(Clone, Debug)]
pub struct Seeding {
    /// Growth starts from one place, and one more for every this many elements.
    pub elements_per_start: f64,
    /// Bare ground is looked for at one probe for every this many elements.
    pub elements_per_probe: f64,
    /// A seed this near to another element is dropped.
    pub sliver: f32,
    /// In widest holes: a probe that is farther than this from ink is on bare ground.
    pub bareness: f32,
    /// A seed this near to the ink of any but its anchor leads only into a crack, and is dropped.
    pub crack: Option<f32>,
    /// Growth starts anew at bare places this far apart. With none, at one place of a part at a time.
    pub restarts_apart: Option<f32>,
    /// Over the sample's density: growth ends on a small, curled part that is this full.
    pub fullest_small_part: Option<f32>,
}

/// How a seed chooses what to copy.
#[derive(Clone, Debug)]
pub struct Matching {
    /// Whether it simply carries on from its own source, with no search.
    pub continues: bool,
    /// Whether it may choose a source that carries on a patch already there.
    pub may_repeat: bool,
    /// The greatest cost of a neighbour, and of a candidate, of the wrong group is divided by these.
    pub group_lenience: [u32; 2],
    /// The cost of having been used as often as the mean, as a share of the greatest cost.
    pub reuse_cost: f32,
    /// How many of the best candidates are tried for fit.
    pub trials: usize,
    /// For how many rounds the seams are matched again. With any, the neighbours' looks count when a patch is chosen too.
    pub rematches: u32,
}

/// How the seams between patches are eased.
#[derive(Clone, Debug)]
pub struct Relaxing {
    pub rounds: usize,
    /// How many of the last rounds only move elements, and add none.
    pub closing_rounds: usize,
    /// Whether holes go on drawing elements in during those.
    pub holes_to_the_end: bool,
    /// Whether a linearised gap is never more than the true one, so that the last moves need no check.
    pub gaps_are_convex: bool,
    /// In slacks: an element that moved this far is looked at again.
    pub restless_move: f32,
    /// The weights of a hole's pull and of a neighbour's place in the sample, where a preferred gap's is 1.
    pub hole_weight: f32,
    pub spring_weight: f32,
    /// Whether any neighbour stands for one at the same place in the sample, whatever it was copied from.
    pub interchangeable: bool,
    /// Whether an element that is turned against its neighbours is still at rest.
    pub turns_freely: bool,
    /// The factor on how far it may stray from its place and still be at rest.
    pub laxity: f32,
}

/// How each group gets its share back.
#[derive(Clone, Debug)]
pub struct Filling {
    /// Whether elements are added and removed for their number's sake.
    pub keeps_shares: bool,
    /// Whether each element has a share of its own, where otherwise each group has.
    pub share_each: bool,
    /// Whether a group with a surplus is kept out of holes while another is short.
    pub refuses_surplus: bool,
    /// Whether a hole is filled where the sample has a neighbour, and not at its middle.
    pub keeps_rows: bool,
    /// Whether elements are swapped at random for their mirror images.
    pub mirrors: bool,
    /// How many sources are tried in a hole.
    pub tries: usize,
    /// How much intrusion a larger source is worth, for each unit of the root of its area.
    pub size_preference: f32,
}

/// Whether `count` elements of `pattern` are better taken from a swatch. On a page, its repeats could be seen.
pub fn wants_swatch(pattern: &Distribution, fields: &Fields, count: f64) -> bool {
    /// Fewer than this are grown quickly enough, and each is large enough to be recognised.
    const MANY: f64 = 30_000.0;
    /// In spacings: with a longer mark, even a wide patch is mostly seam.
    const LARGEST: f32 = 4.0;
    let is_loose =
        pattern.order == Order::Irregular && pattern.atlas.is_none() && pattern.largest() < LARGEST * pattern.spacing();
    is_loose && count > MANY && fields.surface.is_some() && fields.is_even()
}

/// The sources of each colour, if the colours of `pattern` gather and must be kept from spreading.
pub fn inks_to_mix(pattern: &Distribution) -> Option<Vec<Vec<usize>>> {
    /// A larger sample holds enough patches of each colour for its copies to be well mixed.
    const SMALL: usize = 150;
    (pattern.originals <= SMALL && pattern.order != Order::Periodic && pattern.line_spacing.is_none())
        .then(|| pattern.gathered_inks())?
}

/// The properties that the choices depend on.
#[derive(Clone, Copy)]
struct Properties {
    order: Order,
    /// Every element is a dot.
    dots: bool,
    /// Every element is a dot, and of one group.
    equal_dots: bool,
    /// It is a lattice that must bend to fit, and so is squeezed and stretched rather than left with holes.
    elastic: bool,
    /// Its elements are pieces of a photograph.
    texels: bool,
}

impl Tuning {
    pub fn of(pattern: &Distribution, fields: &Fields) -> Self {
        let bends =
            fields.surface.is_some() || !fields.is_even() || !matches!(fields.directions, DirectionField::Upright);
        let dots = pattern.elements.iter().all(|element| element.body.round);
        let properties = Properties {
            order: pattern.order,
            dots,
            equal_dots: dots && pattern.groups.len() == 1,
            elastic: bends && pattern.order == Order::Periodic,
            texels: pattern.atlas.is_some(),
        };
        // Packed patterns have next to no holes, and must still be able to move.
        let least_slack = match properties {
            Properties { texels: true, .. } => 0.12 * pattern.spacing(),
            Properties { elastic: true, .. } => 0.16 * pattern.spacing(),
            _ => 0.0,
        };
        Self {
            // About half the widest hole is as far as relaxation can move an element without opening a wider one.
            slack: (0.55 * pattern.territory.widest_hole).max(least_slack),
            // A lattice whose gaps may close to about a third bends instead of tearing.
            clearance_share: if properties.elastic { 0.3 } else { 1.0 },
            seeding: properties.seeding(pattern),
            matching: properties.matching(pattern),
            relaxing: properties.relaxing(),
            filling: properties.filling(pattern),
        }
    }

    /// For what is left once stamps have been laid, which is only their seams and a few awkward places.
    pub fn after_stamps(&mut self, pattern: &Distribution) {
        /// In widest holes: less than the bareness at which growth starts, so that the seed of a probe is kept.
        const CRACK: f32 = 1.1;
        /// In spacings: about the width of a stamp, which is as large as a bare place usually is.
        const RESTARTS_APART: f32 = 15.0;
        // A gap where two meet is closed by settling, more cheaply than by a patch. Dots have few rounds for that.
        (self.seeding.bareness, self.seeding.elements_per_probe) =
            if self.relaxing.gaps_are_convex { (1.3, 3.0) } else { (1.6, 5.0) };
        // Otherwise growth creeps along every seam, and settling must take out again what it has crammed in.
        self.seeding.crack = Some(CRACK * pattern.territory.widest_hole);
        // Bare places are many and small. Taken one at a time, they would need hundreds of tiny waves.
        self.seeding.restarts_apart = Some(RESTARTS_APART * pattern.spacing());
        (self.matching.trials, self.matching.rematches) = (1, self.matching.rematches.min(2));
        // Equal dots need one more round to fill them, and shapes have less to undo.
        self.relaxing.rounds = self.relaxing.rounds.clamp(3, 6);
    }
}

impl Properties {
    fn seeding(self, pattern: &Distribution) -> Seeding {
        let irregular = self.order == Order::Irregular;
        Seeding {
            // Many starts keep batches large. Rows and lattices must spread from one, to stay in step.
            elements_per_start: if irregular { 2500.0 } else { f64::INFINITY },
            elements_per_probe: match (irregular, self.dots) {
                // A bare place for a few dots is closed by settling, more cheaply than by a patch.
                (true, true) => 6.0,
                (true, false) => 3.0,
                // In rows and lattices even one missing element shows.
                (false, _) => 0.4,
            },
            bareness: 1.2,
            restarts_apart: None,
            // A little over, so that the last bare place gets its patch. Rows and lattices need as many as close them.
            fullest_small_part: irregular.then_some(1.05),
            crack: None,
            // Among equal dots most seeds lead into slivers of ground, where a patch costs as much as ever and
            // settling can put the odd dot that fits.
            sliver: if self.equal_dots && irregular {
                pattern.spacing().min(1.4 * pattern.clearances.closest)
            } else {
                0.0
            },
        }
    }

    fn matching(self, pattern: &Distribution) -> Matching {
        let (periodic, arranged) = (self.order == Order::Periodic, pattern.is_arranged());
        Matching {
            continues: periodic && pattern.period.is_some(),
            may_repeat: periodic,
            // In a lattice or an arrangement the wrong group is a flaw. Elsewhere it matters less than the wrong place.
            group_lenience: match (periodic, arranged) {
                (true, _) => [1, 1],
                (_, true) => [1, 2],
                _ => [3, 6],
            },
            // In a lattice, use must only break ties.
            reuse_cost: match (periodic, arranged) {
                (true, _) => 0.005,
                (_, true) => 0.04,
                _ => 0.06,
            },
            // Dots fit wherever their centres match. Shapes may not, and few patches carry an arrangement on.
            trials: match (arranged, self.dots && !self.texels) {
                (true, _) => 6,
                (_, true) => 1,
                _ => 3,
            },
            // A texel only trades places, where a ring or a chain is mended one mark at a time. In a scatter any neighbour will do.
            rematches: match (self.texels && !periodic, arranged) {
                (true, _) => 2,
                (_, true) => 12,
                _ => 0,
            },
        }
    }

    fn relaxing(self) -> Relaxing {
        // A dot of an irregular pattern has no direction, and no exact place.
        let loose_dots = self.dots && self.order == Order::Irregular;
        Relaxing {
            rounds: match self {
                // Strain must spread from the seams over the whole lattice.
                Self { elastic: true, .. } => 10,
                // Equal dots settle at once.
                Self { equal_dots: true, .. } => 2,
                // A large dot takes room from several small ones.
                Self { dots: true, .. } => 5,
                // Shapes must be eased round each other.
                _ => 8,
            },
            closing_rounds: if self.equal_dots { 1 } else { 2 },
            holes_to_the_end: !self.equal_dots,
            gaps_are_convex: self.dots,
            // The gap between shapes changes its direction after a shorter move than that between dots.
            restless_move: if self.dots { 0.45 } else { 0.2 },
            // A hole shows more in a lattice, and must outweigh its springs.
            hole_weight: if self.elastic { 1.5 } else { 0.6 },
            spring_weight: match self {
                // Enough to keep a patch's look, and too little to pass a seam's pressure inwards.
                Self { order: Order::Irregular, .. } => 0.08,
                Self { elastic: true, .. } => 0.3,
                _ => 1.0,
            },
            interchangeable: self.order != Order::Irregular,
            turns_freely: loose_dots,
            laxity: if loose_dots { 5.0 } else { 1.0 },
        }
    }

    fn filling(self, pattern: &Distribution) -> Filling {
        /// In a sample of no more elements than this, each one is recognised.
        const SMALL_SAMPLE: usize = 24;
        /// With fewer texels than this, repeats show.
        const FEW_TEXELS: usize = 12;
        let originals = &pattern.elements[..pattern.originals];
        let varied = || originals.iter().any(|element| !element.features.matches(&originals[0].features));
        Filling {
            // Rigid rows and lattices have the density that their order gives them.
            keeps_shares: self.elastic || self.order == Order::Irregular,
            share_each: originals.len() <= SMALL_SAMPLE && !self.texels && varied(),
            // In a bent lattice the smallest marks would fit every hole, and crowd out the rest.
            refuses_surplus: self.elastic,
            keeps_rows: self.order == Order::Aligned,
            mirrors: self.texels && originals.len() < FEW_TEXELS,
            // Texels come in several sizes, of which the largest that fits fills the hole best.
            tries: if self.texels { 20 } else { 8 },
            size_preference: if self.texels { 2.0 } else { 0.0 },
        }
    }
}
