// What the page says at each stage: a heading, what the answers do and do not show, and what to do next.

const pairText = ({ pair }) => pair.map(placedName).join(" and ");
const namesPair = ({ kind }) => kind === "named" || kind === "confirmed";
const RECHECK = "Compare the record with your readings, and repeat the last test. Undo takes back a wrong entry.";
const RECOUNT =
  "Test all the items in one pool. If it counts 2, an earlier answer was wrong: start again. If it counts 0, no item is defective.";
const SEARCH_FOR_ANY = "For any other count this page cannot be used. Run `qgt play --defectives any` on the same list, which finds however many there are.";

function headingOf(stage) {
  switch (stage.kind) {
    case "test":
      return `${stage.label} of at most ${data.budget}: pool ${itemsIn(stage.pool)}`;
    case "check":
      return `${stage.label} of ${stage.checks.length}: pool ${stage.isRest ? `the other ${itemsIn(stage.pool)}` : "the named pair"}`;
    case "named":
      return `The pair after ${counted(stage.tests, "test")}, unconfirmed`;
    case "confirmed":
      return "The defective pair, confirmed";
    case "failed":
      return "The confirming test failed";
    default:
      return "No pair can be defective";
  }
}

// {says, steps}: some paragraphs, and a list of things to do in order.
function verdictOf(stage) {
  const hasRest = stage.checks?.length > 1;
  if (stage.kind === "named") {
    const assumed =
      "This assumes that exactly two items are defective, and that every answer was right. Otherwise these two may be innocent.";
    const checks = `To be sure, test the two together, which must count 2${hasRest ? ", and then all the rest, which must count 0" : ""}.`;
    return { says: [assumed, checks] };
  } else if (stage.kind === "confirmed") {
    return { says: [`Together they counted 2${hasRest ? ", and all the rest counted 0" : ""}.`] };
  } else if (stage.kind === "failed") {
    const cause = stage.isRest
      ? `${pairText(stage)} counted 2, but the rest did not count 0. Either there are more than two defectives, or an answer was wrong.`
      : `${pairText(stage)} counted ${stage.move}, and not 2. Either an answer was wrong, or there are not exactly two defectives.`;
    return { says: [cause, "Do not report this pair as the result."], steps: [RECHECK, RECOUNT, SEARCH_FOR_ANY] };
  }
  return { says: [] };
}

// For a reading that no button takes.
const OTHER_COUNT = {
  says: ["If two items are defective and the answers so far were right, this pool can give only the counts that are offered. Do not choose the nearest."],
  steps: ["Check the pool and repeat the test. Compare the record with your earlier readings.", RECOUNT, SEARCH_FOR_ANY],
};

function paragraphs({ says, steps }) {
  const step = text => made("li", text.split("`").map((piece, index) => (index % 2 ? made("code", piece, "entry") : piece)));
  return [...says.map(text => made("p", text)), ...(steps ? [made("ol", steps.map(step))] : [])];
}
