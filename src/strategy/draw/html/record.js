// The whole record of a search, as rows of a table and as a text file.

const UNVOUCHED = "The address did not say which list its answers are for. Check that the pools in the record are the ones that you tested.";

function recordRow({ label, pool, count }) {
  const entries = entriesOf(pool, nameOf);
  const names = made("p", entries.length > MOST_ITEMS_SHOWN ? entries.join(", ") : listed(entries), data.plates ? "quiet" : "");
  const cells = [label.replace("Test ", "").replace("ing test", ""), [...(data.plates ? wellParagraphs(pool) : []), names], count];
  return made("tr", [...cells.map(cell => made("td", cell)), made("td", "", "paper")]);
}

function recordText(search) {
  const stage = search.trail.at(-1);
  const poolLines = pool => [
    ...(data.plates ? wellRanges(pool).map(({ plate, wells }) => `  ${plateLabel(plate)}: ${wells.join(", ")}`) : []),
    `  Items: ${entriesOf(pool).join(", ")}`,
  ];
  const { says, steps = [] } = verdictOf(stage);
  const present = stage.pool ? [...poolLines(stage.pool), "  No answer yet"] : namesPair(stage) ? [`  ${pairText(stage)}`] : [];
  const blocks = [
    [element("title").textContent, element("about").textContent, `Saved: ${new Date().toString()}`, `Address: ${addressOf(search)}`],
    ...(search.isVouched ? [] : [[UNVOUCHED]]),
    ...answered(search.trail).map(({ label, pool, count }) => [`${label}: ${itemsIn(pool)}`, ...poolLines(pool), `  Count: ${count}`]),
    [headingOf(stage), ...present, ...says, ...steps],
  ];
  return `${blocks.map(lines => lines.join("\n")).join("\n\n")}\n`;
}

function saveRecord(search) {
  const href = URL.createObjectURL(new Blob([recordText(search)], { type: "text/plain;charset=utf-8" }));
  Object.assign(made("a", ""), { href, download: `record-${listCode}.txt` }).click();
}
