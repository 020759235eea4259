// Keeps a search in the address, in the browser's history and in its storage.
//
// A search is {trail, isVouched}, and its address is `#1,0,1&list=CODE&check=CODE`. The first code is of the items
// and their wells, and the second of the pools and their answers. An address of bare answers, as older pages wrote
// it, may be for any list: its search is not vouched for, and stays so until the user has looked at the pools.

const CODE_LETTERS = "bcdfghjkmnpqrstv";
const CODE = `[${CODE_LETTERS}]{8}`;
const ADDRESS = new RegExp(`^([^&]*)(?:&list=(${CODE})&check=(${CODE}))?$`);

// FNV-1a, which guards against accidents only. It has no digits, which an older page would read as answers.
function codeOf(value) {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(JSON.stringify(value))) hash = Math.imul(hash ^ byte, 0x01000193);
  return Array.from({ length: 8 }, (_, digit) => CODE_LETTERS[(hash >>> (4 * digit)) & 15]).join("");
}

const listCode = codeOf([data.start, data.names, data.plates?.names, data.plates?.places]);
const checkCode = trail => codeOf([movesOf(trail), answered(trail).map(({ pool }) => pool)]);
const newSearch = { trail: [firstStage], isVouched: true };
const shortened = ({ trail, isVouched }, stages) => ({ trail: trail.slice(0, stages), isVouched: isVouched || stages === 1 });

function addressOf({ trail, isVouched }) {
  const codes = isVouched && trail.length > 1 ? `&list=${listCode}&check=${checkCode(trail)}` : "";
  return `#${movesOf(trail).join(",")}${codes}`;
}

// The search of an address, or {fault, cause}. No part of a faulty address is used.
function searchAt(address) {
  const damaged = cause => ({ fault: "This address is damaged.", cause });
  const otherPools = {
    fault: "These answers belong to other pools.",
    cause: "The list is the same. Either the page was exported again with another strategy, or the address was altered.",
  };
  const [, moves, list, check] = ADDRESS.exec(attempt(() => decodeURIComponent(address.slice(1))) ?? address.slice(1)) ?? [];
  if (moves === undefined) return damaged("Its end is cut off or altered.");
  if (list && list !== listCode) {
    return {
      fault: "These answers belong to another list.",
      cause: "Its items, their order or their wells differ from this page's. Open the page of the list that was tested.",
    };
  }
  let { trail } = newSearch;
  for (const move of moves === "" ? [] : moves.split(",").map(move => move.trim())) {
    const [stage, place] = [trail.at(-1), `Answer ${trail.length}`];
    if (stage.next.has(move)) trail = extended(trail, move);
    else if (!COUNTS.includes(move) && move !== CONFIRM) return damaged(`${place} is “${move.slice(0, 20)}”, and not 0, 1 or 2.`);
    else if (check) return otherPools;
    else return damaged(stage.pool ? `${place} is ${move}, which that test cannot give.` : `${place} comes after the last test.`);
  }
  return check && check !== checkCode(trail) ? otherPools : { trail, isVouched: Boolean(check) || trail.length === 1 };
}

// Gives nothing if the action fails. A browser may refuse its storage or its history, and the page works without them.
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

// Two files may be for two plates with the same numbering, so each file has its own entry.
const storageKey = `qgt ${location.pathname} ${listCode}`;

function store(search) {
  const entry = JSON.stringify({ address: addressOf(search), time: Date.now() });
  attempt(() => (search.trail.length > 1 ? localStorage.setItem(storageKey, entry) : localStorage.removeItem(storageKey)));
}

// The search that this browser has kept, with the `time` of its last change.
function stored() {
  return attempt(() => {
    const { address, time } = JSON.parse(localStorage.getItem(storageKey));
    const search = searchAt(address);
    return search.fault ? undefined : { ...search, time };
  });
}

// An entry of the history that this page wrote has a state. With `hasParent`, the entry before it is one move shorter.
function writeEntry(search, isNew) {
  // A frame shares its history with the page around it, so it adds nothing there.
  const isPushed = isNew && window === window.top;
  const state = { hasParent: isPushed && search.trail.length > 1 };
  attempt(() => history[isPushed ? "pushState" : "replaceState"](state, "", addressOf(search)));
}

// One entry for each stage, so that Back steps through a search that was resumed.
function writeEntries(search) {
  search.trail.forEach((_, index) => writeEntry(shortened(search, index + 1), index > 0));
}

function dropEntry(shorter) {
  if (history.state?.hasParent) history.back();
  else writeEntry(shorter, false);
}
