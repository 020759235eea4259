// The course of a search: the strategy's tests, then two that confirm the pair.
//
// A move is "0", "1", "2" or CONFIRM. A stage has a `kind`, and `next`, a map from each move that it allows to a
// function that gives the next stage. A stage that asks for a count has a `pool` and a `label`, and one after the
// search has the `pair`. A trail is the list of stages so far, each but the first with the `move` that led to it.

const CONFIRM = "confirm";
const COUNTS = OUTCOMES.map(String);

function merged(ranges) {
  const runs = [];
  for (const [start, end] of ranges.filter(([start, end]) => start < end).sort((a, b) => a[0] - b[0])) {
    if (runs.length > 0 && start <= runs.at(-1)[1]) runs.at(-1)[1] = Math.max(runs.at(-1)[1], end);
    else runs.push([start, end]);
  }
  return runs;
}

function searching(position, tests) {
  const { masses } = position;
  if (sum(masses) === 0) return { kind: "void", next: new Map() };
  if (sum(masses) === 1) return named(position.open.map(([item]) => item).sort((a, b) => a - b), tests);
  const after = count => [count, () => searching(settled(position.after(Number(count))), tests + 1)];
  const next = new Map(COUNTS.filter(count => masses[count] > 0).map(after));
  return { kind: "test", label: `Test ${tests + 1}`, pool: merged(position.pool), open: merged(position.open), masses, next };
}

// The pair must count 2, and the other items, if there are any, 0. The first that does not ends the search.
function named(pair, tests) {
  const rest = merged([[0, pair[0]], [pair[0] + 1, pair[1]], [pair[1] + 1, data.items]]);
  const checks = [{ pool: merged(pair.map(single)), expected: "2" }, { pool: rest, expected: "0" }].filter(({ pool }) => pool.length > 0);
  const checking = index => {
    if (index === checks.length) return { kind: "confirmed", pair, checks, next: new Map() };
    const [{ pool, expected }, isRest] = [checks[index], index > 0];
    const after = count => [count, () => (count === expected ? checking(index + 1) : { kind: "failed", pair, isRest, next: new Map() })];
    return { kind: "check", label: `Confirming test ${index + 1}`, pair, checks, pool, expected, isRest, next: new Map(COUNTS.map(after)) };
  };
  return { kind: "named", pair, checks, tests, next: new Map([[CONFIRM, () => checking(0)]]) };
}

const firstStage = searching(begin(data.start, data.root), 0);
const extended = (trail, move) => [...trail, { ...trail.at(-1).next.get(move)(), move }];
const movesOf = trail => trail.slice(1).map(({ move }) => move);
const startsWith = (trail, earlier) => earlier.every(({ move }, index) => index < trail.length && move === trail[index].move);
// The rest may hold any number of defectives, and its last button stands for all of those.
const countText = (stage, count) => (stage.isRest && count === "2" ? "2 or more" : count);

// Each test that has been answered, with its `count` in words.
function answered(trail) {
  return trail.slice(0, -1).flatMap((stage, index) => (stage.pool ? [{ ...stage, count: countText(stage, trail[index + 1].move) }] : []));
}

// Whether an item is "pooled", "open", "cleared" or, once it is named, "defective".
function standing(stage, item) {
  if (stage.pool) return holds(stage.pool, item) ? "pooled" : !stage.open || holds(stage.open, item) ? "open" : "cleared";
  if (stage.kind === "failed") return "open";
  return stage.pair?.includes(item) ? "defective" : "cleared";
}
