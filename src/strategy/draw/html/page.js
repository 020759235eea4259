// What the user does: buttons, keys, and arriving at an address.

// After each change the controls rest, so that the second half of a double click or tap meets nothing.
const PAUSE_MILLISECONDS = 700;

// The search on show. There is none while the page asks which one to show.
let search;
let pauseTimer;

function pause() {
  const mark = isPaused => document.querySelectorAll("button").forEach(button => button.setAttribute("aria-disabled", isPaused));
  clearTimeout(pauseTimer);
  mark(true);
  pauseTimer = setTimeout(() => {
    pauseTimer = undefined;
    mark(false);
  }, PAUSE_MILLISECONDS);
}

// A system may allow more time for a double click than the pause does.
const isRepeat = event => pauseTimer !== undefined || event.repeat || event.detail > 1;
const once = action => event => isRepeat(event) || action();

// `choices` are pairs of a label and an action. The first is the one to advise.
function buttonsFor(choices) {
  const button = ([label, action], index) => Object.assign(made("button", label, index ? "" : "primary"), { onclick: once(action) });
  return made("p", choices.map(button), "choices");
}

const notice = (lead, text, choices, className = "") =>
  made("div", [made("p", [made("b", lead), ` ${text}`]), buttonsFor(choices)], `notice ${className}`);

function ask(heading, advice, choices) {
  const closing = ([label, action]) => [label, () => (element("dialog").close(), action?.())];
  fill(element("dialog"), [made("h2", heading), ...paragraphs(advice), buttonsFor(choices.map(closing))]).showModal();
  pause();
}

function show(shown, notices = []) {
  search = shown;
  if (search?.isVouched === false) {
    const vouch = () => resume({ ...search, isVouched: true });
    notices.push(notice("Is this the same list?", UNVOUCHED, [["These are my pools", vouch], ["No, start again", restart]]));
  }
  element("dialog").close();
  put("notices", notices);
  element("bench").hidden = !search;
  if (search) showTrail(search.trail);
  // With the focus off the buttons, Space scrolls and Enter does nothing.
  element("heading").focus({ preventScroll: true });
  scrollTo(0, 0);
}

function change(changed, writeHistory) {
  store(changed);
  show(changed);
  writeHistory(changed);
  pause();
}

const advance = move => change({ ...search, trail: extended(search.trail, move) }, longer => writeEntry(longer, true));
const undo = () => search.trail.length > 1 && change(shortened(search, search.trail.length - 1), dropEntry);
const resume = resumed => change(resumed, writeEntries);
const restart = () => change(newSearch, fresh => writeEntry(fresh, true));
const adviseOnCount = () => ask("This count does not fit", OTHER_COUNT, [["Close"]]);
const confirmPair = () => search.trail.at(-1).next.has(CONFIRM) && advance(CONFIRM);

function answer(event, digit) {
  const stage = search.trail.at(-1);
  const count = stage.isRest && digit > "2" ? "2" : digit;
  // A burst of presses is one answer, however long it lasts.
  if (isRepeat(event)) pause();
  else if (stage.next.has(count)) advance(count);
  else if (stage.pool) adviseOnCount();
}

function askToRestart() {
  const says = [`This leaves the search and its ${counted(answered(search.trail).length, "answer")}, and returns to the first test.`];
  ask("Start again?", { says }, [["Keep the search"], ["Start again", restart]]);
}

// Shows the search of the address. If the browser has kept one that this would lose, it offers that too.
function arrive() {
  const [found, kept] = [searchAt(location.hash), stored()];
  const goOn = kept ? [["Go on with the kept search", () => resume(kept)]] : [];
  if (found.fault) {
    const startAfresh = () => (show(newSearch), writeEntry(newSearch, true), pause());
    return show(undefined, [notice(found.fault, `${found.cause} None of the answers was used.`, [...goOn, ["Start at test 1", startAfresh]])]);
  }
  const [isOwnEntry, notices] = [Boolean(history.state), []];
  if (kept && !startsWith(found.trail, kept.trail)) {
    const time = new Date(kept.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const text = `This browser has kept a search with the answers ${answered(kept.trail).map(({ count }) => count).join(", ")} (${time}).`;
    if (found.trail.length === 1 && !isOwnEntry) {
      // The kept search goes into the history first, so that Back undoes a slip.
      const leave = () => (writeEntries(kept), restart());
      return show(undefined, [notice("Go on where you stopped?", text, [...goOn, ["Start a new search", leave]])]);
    }
    const lead = startsWith(kept.trail, found.trail) ? "This is an earlier test." : "These are not the latest answers.";
    notices.push(notice(lead, text, goOn, "passing"));
  } else if (found.isVouched && found.trail.length > (kept?.trail.length ?? 1)) {
    store(found);
  }
  if (!isOwnEntry) writeEntries(found);
  show(found, notices);
}

function pressKey(event) {
  // A held Enter would press whichever button comes to have the focus.
  if (event.repeat && event.key === "Enter") event.preventDefault();
  if (!search || element("dialog").open || event.ctrlKey || event.metaKey || event.altKey) return;
  if (/^\d$/.test(event.key)) answer(event, event.key);
  else if (/^u$/i.test(event.key)) once(undo)(event);
  else if (/^c$/i.test(event.key)) once(confirmPair)(event);
}

for (const count of COUNTS) element(`answer${count}`).onclick = event => answer(event, count);
const actions = { undo, confirm: confirmPair, other: adviseOnCount, restart: askToRestart, print: () => print(), save: () => saveRecord(search) };
for (const [id, action] of Object.entries(actions)) element(id).onclick = once(action);
// A click leaves no button with the focus, or a later Space or Enter would press it again.
addEventListener("mousedown", event => event.target.closest("button") && event.preventDefault());
addEventListener("keydown", pressKey);
addEventListener("hashchange", arrive);
history.scrollRestoration = "manual";
put("code", listCode);
arrive();
