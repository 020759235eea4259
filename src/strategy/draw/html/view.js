// Shows a trail: the present stage, the controls and the record.

const LONG_POOL = 12;
const COUNT_WORDS = ["none", "one", "two"];
const MARKS = { pooled: "in the pool", defective: "named", open: "left out", cleared: "ruled out", vacant: "empty" };
const marksIn = id => Object.keys(MARKS).filter(mark => element(id).querySelector(`.${mark}`));

function showStage(stage) {
  const shown = stage.pool ?? (namesPair(stage) ? merged(stage.pair.map(single)) : []);
  const entries = stage.pool ? entriesOf(stage.pool) : namesPair(stage) ? stage.pair.map(placedName) : [];
  element("test").className = `card ${stage.kind}${stage.pool ? " asks" : ""}`;
  put("heading", headingOf(stage));
  put("pool", stage.pool ? listed(entries) : entries.flatMap((name, index) => [index ? " and " : "", made("span", name, "entry")]));
  // On a plate, one works from the ranges of wells, and the names come second.
  element("pool").classList.toggle("long", entries.length > LONG_POOL || Boolean(data.plates && stage.pool));
  element("pool").style.setProperty("--longest", entries.reduce((longest, { length }) => Math.max(longest, length), 0));
  put("verdict", paragraphs(verdictOf(stage)));
  put("wells", data.plates && stage.pool ? wellParagraphs(stage.pool) : []);
  put("plates", data.plates ? drawnPlates(shown, stage) : []);
  element("plates").style.setProperty("--columns", data.plates?.size[1]);
  // A pool is taken from the drawing, but a result is read from its words.
  element(stage.pool ? "wells" : "verdict").after(element("drawing"));
  put("key", marksIn("plates").map(mark => made("span", [made("span", "", `well ${mark}`), MARKS[mark]])));
  const boxes = [...[...stage.next.keys()].map(count => countText(stage, count)), "other: ______"].map(text => made("span", text));
  put("result", stage.pool ? ["Result, in defectives:", ...boxes] : []);
}

function showControls(trail) {
  const [stage, last] = [trail.at(-1), answered(trail).at(-1)];
  put("last", last ? [`${last.label} counted `, made("b", last.count)] : "No answer yet");
  element("undo").disabled = element("restart").disabled = trail.length === 1;
  element("asking").hidden = !stage.pool;
  element("other").hidden = Boolean(stage.isRest);
  put("confirm", stage.kind === "named" ? `Confirm with ${counted(stage.checks.length, "more test")}` : []);
  for (const count of stage.pool ? COUNTS : []) {
    const button = element(`answer${count}`);
    button.disabled = !stage.next.has(count);
    fill(button.firstChild, stage.isRest && count === "2" ? "2+" : count);
    const ofCheck = count === stage.expected ? "confirms" : "fails";
    fill(button.lastChild, button.disabled ? "impossible" : stage.masses ? COUNT_WORDS[count] : ofCheck);
    button.title = stage.masses ? `Leaves ${counted(stage.masses[count], "pair")}` : "";
  }
}

function showRecord(trail) {
  const { masses } = trail.at(-1);
  put("progress", masses ? `${counted(sum(masses), "pair")} could still be the defectives.` : []);
  put("history", answered(trail).map(recordRow));
  element("tests").hidden = element("history").hidden;
  element("blank").hidden = !element("history").hidden;
  const chip = (_, item) => made("span", placedName(item), standing(trail.at(-1), item));
  put("items", Array.from({ length: data.items > MOST_ITEMS_SHOWN ? 0 : data.items }, chip));
  put("legend", marksIn("items").map(mark => made("span", MARKS[mark], mark)));
  element("overview").hidden = element("items").hidden;
}

function showTrail(trail) {
  showStage(trail.at(-1));
  showControls(trail);
  showRecord(trail);
}
