// Follows the steps of a strategy, with the same tests as `qgt play`.
//
// A range is [start, end). A biclique is two ranges, and a split is {whole, taken}: a biclique, and how many
// items the test takes from the start of each shore. A position has `masses`, the pairs that each outcome
// leaves; `pool` and `open`, the ranges tested and still in question; and `after(outcome)`.

const data = JSON.parse(document.getElementById("strategy").textContent);
const OUTCOMES = [0, 1, 2];
const SIDES = [0, 1];
const sum = numbers => numbers.reduce((a, b) => a + b, 0);
const sizes = ranges => ranges.map(([start, end]) => end - start);
const mass = biclique => sizes(biclique)[0] * sizes(biclique)[1];
const part = biclique => sizes(biclique).sort((a, b) => b - a);
const fits = (small, large) => small[0] <= large[0] && small[1] <= large[1];
const share = (taken, of, size) => Math.ceil((taken * size) / of);
const single = item => [item, item + 1];
const pooled = ({ whole, taken }) => SIDES.map(side => [whole[side][0], whole[side][0] + taken[side]]);
const left = (splits, outcome) => splits.flatMap(split => pieces(split, outcome));
const massesOf = splits => OUTCOMES.map(outcome => sum(left(splits, outcome).map(mass)));
const holds = (ranges, item) => ranges.some(([start, end]) => start <= item && item < end);
// The lists of parts, picks and slots hold a run of equal entries as {times, of}.
const expanded = list => list.flatMap(entry => (entry.times ? Array(entry.times).fill(entry.of) : [entry]));

function pieces(split, outcome) {
  const inside = pooled(split);
  const outside = SIDES.map(side => [inside[side][1], split.whole[side][1]]);
  const all = [[outside], [[inside[0], outside[1]], [outside[0], inside[1]]], [inside]];
  return all[outcome].filter(piece => mass(piece) > 0);
}

// The core's splits, and each unit sent to the outcome with the fewest pairs so far.
// `next` gets an outcome and the units that it leaves.
function assemble(core, units, next = (_, units) => assemble([], units)) {
  const masses = massesOf(core);
  const placed = units.map(whole => {
    const lightest = masses.indexOf(Math.min(...masses));
    masses[lightest] += 1;
    return { whole, taken: [[0, 0], [1, 0], [1, 1]][lightest] };
  });
  const splits = core.concat(placed);
  const open = splits.flatMap(split => split.whole);
  return { splits, masses, open, pool: splits.flatMap(pooled), after: outcome => next(outcome, left(placed, outcome)) };
}

// For each biclique, the index of a distinct part that it fits in.
function hosts(core, parts) {
  const free = new Set(parts.keys());
  const found = [];
  for (const index of [...core.keys()].sort((a, b) => part(core[b])[0] - part(core[a])[0])) {
    const wanted = part(core[index]);
    const fitting = [...free].filter(host => fits(wanted, parts[host]));
    found[index] = fitting.reduce((best, host) => (parts[host][1] < parts[best][1] ? host : best));
    free.delete(found[index]);
  }
  return found;
}

function union(bicliques, id) {
  const units = bicliques.filter(biclique => mass(biclique) === 1);
  const core = bicliques.filter(biclique => mass(biclique) > 1);
  if (core.length === 0) return assemble([], units);
  const step = data.steps[id];
  if (step.blocks) return enterBlocks(core[0], step, units);
  if (step.slots) {
    const slots = expanded(step.slots);
    const stars = hosts(core, expanded(step.parts)).map((host, index) => ({ slot: BigInt(slots[host]), star: core[index] }));
    return inSlots(step.budget, stars, units);
  }
  const splits = step.parts ? inParts(core, step) : inClique(core, step);
  return assemble(splits, units, (outcome, units) => union(left(splits, outcome).concat(units), step.children[outcome]));
}

function inParts(core, step) {
  const [parts, cut] = [step.parts, step.test].map(expanded);
  return hosts(core, parts).map((host, index) => {
    const size = sizes(core[index]);
    const sides = size[0] < size[1] ? [1, 0] : [0, 1];
    const taken = sides.map((side, own) => share(cut[host][side], parts[host][side], size[own]));
    return { whole: core[index], taken };
  });
}

function inClique(core, step) {
  let wanted = share(step.test, step.clique, sum(core.flatMap(sizes)));
  const take = size => {
    const taken = Math.min(size, wanted);
    wanted -= taken;
    return taken;
  };
  return core.map(whole => ({ whole, taken: sizes(whole).map(take) }));
}

function slotWidth(budget, slot) {
  let [width, binomial] = [1n << BigInt(budget), 1n];
  for (let digit = 0n; slot >> digit > 0n; digit++) {
    width -= binomial;
    binomial = (binomial * (BigInt(budget) - digit)) / (digit + 1n);
  }
  return Number(width);
}

// Slot s of N(k) is slots s/2 and s of N(k-1), for a pure and the mixed outcome.
function inSlots(budget, seated, given) {
  const units = given.concat(seated.map(({ star }) => star).filter(star => mass(star) === 1));
  const stars = seated.filter(({ star }) => mass(star) > 1);
  if (stars.length === 0) return assemble([], units);
  const rooms = new Map();
  const splits = stars.map(({ slot, star }) => {
    const room = rooms.get(slot) ?? slotWidth(budget - 1, slot / 2n);
    const pure = Math.min(mass(star), room);
    rooms.set(slot, room - pure);
    const taken = slot % 2n === 0n ? [mass(star) - pure, 0] : [pure, 1];
    return { whole: star, taken: sizes(star)[0] === 1 ? taken.reverse() : taken };
  });
  return assemble(splits, units, (outcome, units) => {
    const moved = ({ slot }, index) =>
      pieces(splits[index], outcome).map(star => ({ slot: outcome === 1 ? slot : slot / 2n, star }));
    return inSlots(budget - 1, stars.flatMap(moved), units);
  });
}

function enterBlocks(fine, { blocks: [outerId, innerId], factors: [outer, inner] }, units) {
  const coarse = block => SIDES.map(side => [0, Math.ceil(sizes(fine)[side] / block[side])]);
  const block = [inner, [inner[1], inner[0]]].find(block => fits(part(coarse(block)), outer));
  if (inner[0] === 1) return union([fine, ...units], outerId);
  const item = (side, index) => Math.min(fine[side][0] + index * block[side], fine[side][1]);
  const refine = split => {
    const whole = SIDES.map(side => split.whole[side].map(index => item(side, index)));
    return { whole, taken: SIDES.map(side => item(side, pooled(split)[side][1]) - whole[side][0]) };
  };
  const follow = (position, units) => {
    const splits = position.splits.map(refine);
    if (sum(position.masses) <= 1) return union(splits.map(split => split.whole).concat(units), innerId);
    return assemble(splits, units, (outcome, units) => follow(position.after(outcome), units));
  };
  return follow(union([coarse(block)], outerId), units);
}

function clique([start, end], id) {
  if (end - start <= 2) return assemble([], end - start === 2 ? [[single(start), single(start + 1)]] : []);
  const step = data.steps[id];
  const border = start + share(step.test, step.clique, end - start);
  const [inside, outside] = [[start, border], [border, end]];
  const [a, b] = sizes([inside, outside]);
  const after = outcome =>
    outcome === 1 ? union([[inside, outside]], step.children[1]) : clique(outcome ? inside : outside, step.children[outcome]);
  return { masses: [(b * (b - 1)) / 2, a * b, (a * (a - 1)) / 2], pool: [inside], open: [[start, end]], after };
}

// An edge is {ends, image}: two items, and the vertices that stand for them in the step's subject.
function graph(edges, id) {
  if (edges.length <= 1) return assemble([], edges.map(({ ends }) => ends.map(single)));
  const step = data.steps[id];
  if (step.image) {
    const mapped = edges.map(({ ends, image }) => ({ ends, image: image.map(v => step.image[v]) }));
    return step.target ? pulledBack(mapped, begin(step.target, step.onto)) : graph(mapped, step.onto);
  }
  const pool = new Set(step.test);
  return onEdges(edges, vertex => pool.has(vertex), (edges, outcome) => graph(edges, step.children[outcome]));
}

function pulledBack(edges, image) {
  if (edges.length <= 1) return graph(edges);
  return onEdges(edges, vertex => holds(image.pool, vertex), (edges, outcome) => pulledBack(edges, settled(image.after(outcome))));
}

function onEdges(edges, isPooled, next) {
  const children = OUTCOMES.map(outcome => edges.filter(({ image }) => image.filter(isPooled).length === outcome));
  return {
    masses: children.map(child => child.length),
    pool: edges.flatMap(({ ends, image }) => ends.filter((_, side) => isPooled(image[side])).map(single)),
    open: edges.flatMap(({ ends }) => ends.map(single)),
    after: outcome => next(children[outcome], outcome),
  };
}

// Passes over tests whose outcome is known beforehand.
function settled(position) {
  const only = position.masses.findIndex(pairs => pairs > 1 && pairs === sum(position.masses));
  return only < 0 ? position : settled(position.after(only));
}

function begin(population, id) {
  if (population.edges) return settled(graph(population.edges.map(ends => ({ ends, image: ends })), id));
  if (!population.parts) return settled(clique([0, population.clique], id));
  let next = 0;
  return settled(union(expanded(population.parts).map(shores => shores.map(size => [next, (next += size)])), id));
}
