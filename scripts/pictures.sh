#!/usr/bin/env bash
# Redraws docs/images and prints the table of scores in docs/method.md.
# Needs a release build, ImageMagick, rsvg-convert, and what scripts/tools.sh installs.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
images=$root/docs/images
PATH=$root/target/release:$PATH
python=$root/target/test-tools/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir -p "$images"

# keep NAME ARGUMENTS: stores what ImageMagick makes of the arguments, with a palette to keep it small.
keep() { convert "${@:2}" +repage -background white -flatten -strip -dither None -colors 255 -fuzz 1% -fill white -opaque white "PNG8:$images/$1.png"; }
# sheet NAME COLUMNS SIDE ARGUMENTS: the same for a grid of pictures.
sheet() {
  montage -font DejaVu-Sans -pointsize 15 "${@:4}" -background white -tile "$2x" -geometry "$3x$3+8+8" sheet.png
  keep "$1" sheet.png
}

gallery() {
  # The README's own commands, so that no picture can drift from its caption.
  sed -n 's/^| <img src=.* | `\(.*\)` |$/\1/p' "$root/README.md" | while read -r command; do
    bash -c "$command" 2>/dev/null
    picture=${command##* }
    keep "${picture%.png}" "$picture" -resize 900x900
  done
  engrain -q solid wood --size 128 --field circular -o log.png
  keep solid log.png
}

scenes() {
  for name in still-life plate; do
    engrain -q run "$root/docs/examples/$name.toml" -o "$name.png"
    keep "$name" "$name.png" -resize 1700x
  done
}

sketches() {
  local cells=()
  for name in pen-hatch brush zigzag scribble feathers stipple-ramp; do
    rsvg-convert -b white -w 600 "$root/samples/$name.svg" -o "$name-sketch.png"
    engrain -q fill -s "$name" --size 400 --zoom 2 -o "$name-page.png"
    engrain -q mesh shell -s "$name" --size 1000 -o "$name-model.png"
    cells+=(-label "$name" "$name-sketch.png" -label '' "$name-page.png" "$name-model.png")
  done
  sheet sketches 6 260 "${cells[@]}"

  rsvg-convert -b white -w 300 "$root/samples/pen-cross-hatch.svg" -o hand.png
  engrain -q mesh cat -s pen-cross-hatch --size 1300 --shadows --outline -o cat.png
  engrain -q mesh vase -s feathers --size 1300 -o vase.png
  keep banner -gravity center -background white hand.png \( cat.png -trim +repage -resize x900 \) \
    \( feathers-sketch.png -resize 300x \) \( vase.png -trim +repage -resize x900 \) -bordercolor white -border 20 +append
}

quilts() {
  local cells=()
  for name in pencil shaded-ball; do
    engrain -q fill -s "$name" --size 500 -o "$name-page.png"
    engrain -q mesh vase -s "$name" --size 900 --outline -o "$name-model.png"
    engrain -q mesh vase -s "$name" --size 900 --outline --plot 150x150 --margin 0 -o "$name-plot.png"
    cells+=(-label "$name" "$root/samples/$name.png" -label page "$name-page.png")
    cells+=(-label model "$name-model.png" -label plot "$name-plot.png")
  done
  sheet quilts 4 400 "${cells[@]}"
}

lattices() {
  local cells=() model
  for count in 200 3000 20000; do
    for job in honeycomb:vase bricks:cat fish-scales:shell knit:knot; do
      model=${job#*:}
      engrain -q mesh "$model" -s "${job%:*}" --count "$count" --size 1100 --outline -o "$model-$count.png"
      cells+=("$model-$count.png")
    done
  done
  sheet lattices 4 400 "${cells[@]}"
}

relief() {
  local cells=()
  for job in 'stipple --weight 5 --relief 0.012:square' 'leaves --relief 0.012:bevel' 'bricks --weight 3 --relief -0.01:round'; do
    read -ra flags <<<"${job%:*}"
    engrain -q mesh vase -s "${flags[@]}" --count 700 --profile "${job#*:}" --tolerance 0.0001 --zoom 3 --size 900 \
      -o "${job#*:}.png"
    cells+=(-label "${job#*:}" "${job#*:}.png")
  done
  sheet profiles 3 450 "${cells[@]}"

  cells=()
  for job in 'knurl --pitch 4mm --profile bevel' 'isogrid --pitch 7mm' 'voronoi --spacing 3mm' 'weave --pitch 6mm --profile round' \
    leather woodgrain stone hammered; do
    read -ra flags <<<"$job"
    engrain -q mesh vase --units in -s "${flags[@]}" --relief 0.5mm --size 900 -o "${flags[0]}.png"
    cells+=(-label "${flags[0]}" "${flags[0]}.png")
  done
  sheet makers 4 400 "${cells[@]}"
}

blender() {
  "$python" "$root/scripts/blender_picture.py" "$("$python" "$root/blender/build.py" --output "$PWD")" >/dev/null
  montage blender-?.png -background white -tile 4x -geometry 400x+0+0 sheet.png
  keep blender sheet.png
}

styles() {
  local cells=()
  for style in stipple hatch cross-hatch engraving sketch woodcut; do
    engrain -q mesh cat --style "$style" --size 1200 -o "$style.png"
    cells+=(-label "$style" "$style.png")
  done
  sheet styles 3 560 "${cells[@]}"

  engrain -q mesh cat --style line --size 1000 --outline-width 1.8 -o features.png
  engrain -q mesh shell --style line -s brush --size 1000 --outline-width 3 -o brush.png
  engrain -q mesh knot --style cross-hatch --halo 8 --size 1000 -o halo.png
  engrain -q mesh vase --hidden-lines --scale-bar --units cm --size 1000 --outline-width 2 -o hidden.png
  sheet outlines 4 420 features.png brush.png halo.png hidden.png
}

samples() {
  local cells=()
  for sample in "$root"/samples/*.svg; do
    name=$(basename "$sample" .svg)
    rsvg-convert -b white -a -w 200 -h 200 "$sample" -o "sample-$name.png"
    cells+=(-label "$name" "sample-$name.png")
  done
  for name in spots pencil shaded-ball leather woodgrain stone hammered; do cells+=(-label "$name" "$root/samples/$name.png"); done
  sheet samples 8 130 "${cells[@]}"

  engrain -q mesh knot -s ruled --count 2500 --field curvature --shade weight --weight 2 --outline -o ruled.png
  engrain -q fill -s grain --size 400 -o grain.png
  engrain -q fill -s crackle --size 400 -o crackle.png
  sheet lines 3 400 ruled.png grain.png crackle.png

  echo '<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="320"><g fill="none" stroke="black">
    <ellipse cx="190" cy="160" rx="150" ry="120"/><path d="M400 260C520 -120 700 440 960 60"/></g></svg>' >paths.svg
  engrain -q along paths.svg -s stitches -o along.png
  keep along along.png -resize 1000x

  engrain -q inspect spots -o split.png >/dev/null
  engrain -q fill -s spots --size 1024 -o spots.png
  sheet photo 3 400 "$root/samples/spots.png" split.png spots.png
}

# page SAMPLE METHOD FLAGS...: writes page.svg.
page() {
  case $2 in
    quilting | tiling) "$python" "$root/scripts/controls.py" "$2" "$root/samples/$1.svg" 480 "${@:3}" >page.svg ;;
    *) engrain -q fill -s "$1" --size 480 --method "${@:2}" -o page.svg ;;
  esac
}
# best SAMPLE METHOD FLAGS...: of the pages that each set of flags gives, keeps the highest scoring as METHOD.svg.
best() {
  local flags
  for flags in "${@:3}"; do
    page "$1" "$2" $flags
    mv page.svg "try${flags// /}.svg"
    echo "$(score "$1" "try${flags// /}.svg") try${flags// /}.svg"
  done | sort -r | awk 'NR == 1 { print $2 }' | xargs -I{} cp {} "$2.svg"
}
score() { engrain score "$1" "$2" | awk '$1 == "score" { printf "%.2f", $2 }'; }

methods() {
  local cells=()
  printf '| Sample | `grow` | `classic` | `lloyd` | Quilting | Tiling |\n|---|---|---|---|---|---|\n'
  for name in stipple hatch pebbles leaves lattice; do
    visibility=$(engrain inspect "$name" --json | sed -n 's/.*"visibility": \([0-9]*\).*/\1/p')
    best "$name" grow ''
    best "$name" classic "--variation "{0,1}" --patch "{0,$((visibility / 2)),$((visibility * 4 / 5))}
    best "$name" lloyd "--variation "{0,1}" --rings "{1,2}
    best "$name" quilting "--block "{0.35,0.5,0.65}" --nearly "{1.1,1.5}
    best "$name" tiling ''
    printf '| %s |' "$name"
    for method in grow classic lloyd quilting tiling; do
      score=$(score "$name" "$method.svg")
      printf ' %s |' "$score"
      rsvg-convert -b white -w 960 "$method.svg" -o "$name-$method.png"
      cells+=(-label "$method, $score" "$name-$method.png")
    done
    echo
  done
  sheet methods 5 260 "${cells[@]}"
}

matching() {
  local rows=('' '' '')
  for name in rosettes chains alternating swirls; do
    rsvg-convert -b white -z 2 "$root/docs/examples/$name.svg" | convert - -gravity center -extent 760x760 "$name-0.png"
    engrain -q fill -s "$root/docs/examples/$name.svg" --size 380 --zoom 2 -o "$name-1.png"
    engrain -q fill -s "$root/docs/examples/$name.svg" --size 380 --zoom 2 --visibility 0.001 -o "$name-2.png"
    rows=("${rows[0]} -label sample $name-0.png" "${rows[1]} -label matched $name-1.png" "${rows[2]} -label blind $name-2.png")
  done
  sheet matching 4 340 ${rows[@]}
}

# commands PAGE: runs the page's own commands, so that no picture can drift from its caption.
commands() {
  ln -sfn "$root"/{docs,meshes,samples} .
  sed -n '/^```sh/,/^```/{/^```/!p}' "$root/docs/$1.md" | grep -v '^engrain solid' | bash -e >/dev/null
}

papers() {
  commands method
  sheet passos 2 450 passos-?.png
  keep barla barla-?.png -append
  rsvg-convert -b white -z 2 docs/examples/ends.svg -o thamjaroenporn-1.png
  rsvg-convert -b white -z 2 thamjaroenporn-2.svg -o thamjaroenporn-2.png
  keep thamjaroenporn thamjaroenporn-?.png +append
  sheet tonietto 2 500 tonietto-?.png
}

built() {
  commands built
  keep house house.png bricks.png -trim +repage -resize x640 -bordercolor white -border 20 +append
  keep bracket bracket.png views.png -trim +repage -resize x700 -bordercolor white -border 20 +append
}

tutorial() {
  commands tutorial
  rsvg-convert -b white -w 400 sketch.svg | convert - -gravity center -extent 800x800 sketch.png
  rsvg-convert -b white -h 1600 plot.svg | convert - -bordercolor gray -border 3 plot.png
  sheet tutorial 3 460 sketch.png drawing.png plot.png
}

# The rest of these run on a display of their own, which the window fills.
at_rest() {
  sleep 0.6
  while [[ $(xdotool search --name engrain getwindowname) == *growing* ]]; do sleep 0.1; done
  sleep 0.6
}
# stroke X Y RIGHT DOWN: a slightly bowed stroke on the pad.
stroke() {
  xdotool mousemove "$1" "$2" mousedown 1 mousemove $(($1 + $3 / 3 - 1)) $(($2 + $4 / 3 - 1)) \
    mousemove $(($1 + 2 * $3 / 3 - 1)) $(($2 + 2 * $4 / 3 - 1)) mousemove $(($1 + $3)) $(($2 + $4)) mouseup 1
}
film() {
  local number=100
  frame() { at_rest && import -window root "frame-$((number++)).png"; }
  XDG_STATE_HOME=$PWD engrain view cat --style line --shadows &
  sleep 15
  frame
  for k in {0..23}; do
    stroke $((62 + k % 12 * 17 - k / 12 * 7 + k * k % 3)) $((60 + k / 12 * 78 + k * 7 % 9)) $((-28 + k % 4)) $((62 + k * 5 % 11))
    ((k % 3 < 2)) || frame
  done
  cp "frame-$((number - 1)).png" hatched.png
  for k in {0..11}; do
    stroke $((32 + k % 2 * 108 + k * 5 % 7)) $((62 + k / 2 * 24 + k * 3 % 5)) $((98 + k * 7 % 9)) $((24 + k % 3))
    ((k % 4 < 3)) || frame
  done
  kill $!
}

viewer() {
  xvfb-run -a -s '-screen 0 1280x860x24' bash -c "$(declare -f at_rest stroke film); film"
  keep viewer hatched.png
  convert -delay 45 frame-*.png \( +clone -set delay 250 \) -crop 1020x860+0+0 +repage -resize 816x \
    -dither None -colors 48 -layers Optimize -loop 0 "$images/drawing.gif"
}

for part in ${@:-gallery scenes sketches quilts lattices relief blender styles samples methods matching papers built tutorial viewer}; do "$part"; done
