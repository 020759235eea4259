// Items and counts as text, and text as elements. Names reach the page only as text nodes.

// Above this, an element for each item would make the page slow.
const MOST_ITEMS_SHOWN = 1000;
const element = id => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const itemsIn = ranges => counted(sum(sizes(ranges)), "item");
const isNamed = Array.isArray(data.names);
const nameOf = item => (isNamed ? data.names[item] : String(data.names + item));
const placedName = item => (data.plates && !data.plates.inNames ? `${nameOf(item)} (${wellOf(item)})` : nameOf(item));

// `content` is a string, a node or a list of those, which may be too long to pass as arguments.
function fill(parent, content) {
  parent.replaceChildren();
  for (const child of [content].flat()) parent.append(child);
  return parent;
}

const made = (tag, content, className = "") => fill(Object.assign(document.createElement(tag), { className }), content);

// Fills an element of the page, and hides it if that leaves it empty.
function put(id, content) {
  element(id).hidden = !fill(element(id), content).hasChildNodes();
}

// Names, or runs of numbers.
function entriesOf(ranges, called = placedName) {
  const entries = ([start, end]) =>
    isNamed || end - start === 1
      ? Array.from({ length: end - start }, (_, offset) => called(start + offset))
      : `${nameOf(start)}-${nameOf(end - 1)}`;
  return ranges.flatMap(entries);
}

// A list with commas, which lines break between entries and not inside them.
function listed(entries) {
  const entry = (text, index) =>
    index === entries.length - 1 ? made("span", text, "entry") : [made("span", [text, made("span", ",", "comma")], "entry"), " "];
  return fill(document.createDocumentFragment(), entries.flatMap(entry));
}
