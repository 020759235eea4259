// Wells: their names, a pool as ranges of them, and the drawing of the plates.
//
// `data.plates.places` has the plate, row and column of each item. The ranges are those of `qgt play`.

const MOST_PLATES_SHOWN = 32;
// On a wider plate a well has no room for its name, and a narrow screen numbers every other column.
const MOST_COLUMNS_NAMED = 12;
// On a wider plate only the widest screens number every column.
const MOST_COLUMNS_NUMBERED = 24;
const rowName = row => (row < 26 ? "" : "A") + String.fromCharCode(65 + (row % 26));
const wellName = ([, row, column]) => rowName(row) + (column + 1);
const platePrefix = plate => (data.plates.names.length > 1 ? `${data.plates.names[plate]}:` : "");
const plateLabel = plate => (data.plates.names.length > 1 ? data.plates.names[plate] : "Wells");
const wellOf = item => platePrefix(data.plates.places[item][0]) + wellName(data.plates.places[item]);

// The ends of the runs of neighbours. `line` and `along` are the indices of a place that stay and that count.
function wellRuns(places, line, along) {
  const runs = [];
  for (const place of [...places].sort((a, b) => a[line] - b[line] || a[along] - b[along])) {
    const last = runs.at(-1)?.[1];
    if (last && last[line] === place[line] && last[along] + 1 === place[along]) runs.at(-1)[1] = place;
    else runs.push([place, place]);
  }
  return runs;
}

// For each plate with an item in the ranges: its index, and its wells as ranges. It goes by rows, unless columns need
// fewer ranges.
function wellRanges(ranges) {
  const onPlates = data.plates.names.map(() => []);
  for (const place of ranges.flatMap(([start, end]) => data.plates.places.slice(start, end))) onPlates[place[0]].push(place);
  return onPlates.flatMap((places, plate) => {
    const [across, down] = [wellRuns(places, 1, 2), wellRuns(places, 2, 1)];
    const wells = (down.length < across.length ? down : across).map(ends => [...new Set(ends)].map(wellName).join("-"));
    return places.length > 0 ? [{ plate, wells }] : [];
  });
}

// A paragraph for each plate, which names it once.
function wellParagraphs(ranges) {
  return wellRanges(ranges).map(({ plate, wells }) => made("p", [made("span", plateLabel(plate), "on"), " ", listed(wells)]));
}

// A drawing of each plate that has an item in the ranges.
function drawnPlates(ranges, stage) {
  const [rows, columns] = data.plates.size;
  const touched = new Map(wellRanges(ranges).map(({ plate }) => [plate, new Map()]));
  if (touched.size > MOST_PLATES_SHOWN) return [];
  data.plates.places.forEach(([plate, row, column], item) => touched.get(plate)?.set(row * columns + column, item));
  return [...touched].map(([plate, items]) => {
    const grid = made("div", made("span", ""), columns > MOST_COLUMNS_NUMBERED ? "grid dense" : "grid");
    for (let column = 0; column < columns; column++) {
      grid.append(made("span", String(column + 1), columns > MOST_COLUMNS_NAMED && column % 2 === 1 ? "edge crowded" : "edge"));
    }
    for (let row = 0; row < rows; row++) {
      grid.append(made("span", rowName(row), "edge"));
      for (let column = 0; column < columns; column++) {
        const [item, label] = [items.get(row * columns + column), wellName([0, row, column])];
        const mark = item === undefined ? "vacant" : standing(stage, item);
        const hasLabel = columns <= MOST_COLUMNS_NAMED && mark !== "vacant" && mark !== "cleared";
        const well = made("span", hasLabel ? made("span", label) : "", `well ${mark}`);
        well.title = `${label}: ${item === undefined ? "empty" : nameOf(item)}`;
        grid.append(well);
      }
    }
    return made("div", data.plates.names.length > 1 ? [made("h3", plateLabel(plate)), grid] : grid, "plate");
  });
}
