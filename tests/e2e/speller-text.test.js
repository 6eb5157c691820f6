// The speller's editing, prediction and layouts, without a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "ssvep-wasm/decode";
import { speller } from "../../benches/lib/speller-text.js";
import { buildLexicon } from "../../scripts/lib/lexicon.js";

await init();
const { builtInLayouts, edit, formatKeys, isShiftedAfter, keysFor, offerOf, parseKeys, Predictor } = speller;
const [layout] = builtInLayouts();
const english = new Predictor(buildLexicon());
const blank = { text: "", phrase: "", copied: [] };

/** Selects the keys with these labels in turn. A label in small letters is a suggestion. */
function type(labels, { typing = blank, keys = layout, predictor = english } = {}) {
  let isShifted = false;
  for (const label of labels) {
    const { actions } = offerOf(keys, typing, isShifted, predictor);
    const action = actions.find(
      (each) => label === (each.kind === "suggest" ? each.label.toLowerCase() : each.label),
    );
    assert.ok(action, `no key is "${label}" after "${typing.text}"`);
    typing = edit(typing, action, keys);
    isShifted = isShiftedAfter(action, isShifted);
  }
  return typing;
}

const suggestionsAfter = (typing, predictor = english) =>
  offerOf(layout, { ...blank, ...typing }, false, predictor)
    .actions.filter(({ kind }) => kind === "suggest")
    .map(({ label }) => label);

for (const [keys, text] of [
  ["T H A thank you .", "THANK YOU. "],
  ["T H A thank you . Delete", "THANK YOU "],
  ["T H A thank Delete", "THA"],
  ["T H A thank you Delete_word", "THANK "],
  ["T H A thank Delete_word Delete_word Delete", ""],
  ["D O N don't", "DON'T "],
  ["I M i'm Delete", "IM"],
  ["H I . i", "HI. I "],
  ["123 4 2 Space A 123 , B", "42 A,B"],
  ["H I Clear", ""],
  ["H I Clear A Delete Undo Delete", "H"],
  ["H I Speak Pause", "HI"],
]) {
  test(`${keys} gives "${text}"`, () => {
    assert.equal(type(keys.split(" ").map((label) => label.replace("_", " "))).text, text);
  });
}

test("a phrase is deleted whole, also in text that a release without strokes typed", () => {
  const keys = { name: "", columns: 2, keys: parseKeys("No, thanks, 8\ns, 9\nPause, 10\nDelete, 11") };
  assert.equal(type(["Pause", "No, thanks", "s", "Delete", "Delete"], { keys }).text, "Pause");
  assert.equal(type(["Delete"], { keys, typing: { ...blank, text: "sNo, thanks" } }).text, "s");
  assert.equal(type(["Delete"], { keys, typing: { ...blank, text: "s👍🏽" } }).text, "s");
});

test("deleting withdraws a selection, and so does clearing, unless it was spoken or ended a sentence", () => {
  for (const [before, last, withdrawn] of [
    ["A B", "Delete", "B"],
    ["A Space B C", "Delete word", "BC"],
    ["A B", "C", ""],
    ["A B", "Clear", "AB"],
    ["A Speak B", "Clear", "B"],
    ["A . B", "Clear", "B"],
    ["A B Speak", "Delete", "B"],
    ["A Clear", "Undo", ""],
  ]) {
    const typing = type(before.split(" "));
    const strokes = speller.withdrawnStrokes(typing, type([last], { typing }));
    assert.equal(strokes.map(({ added }) => added).join(""), withdrawn, `${before} ${last}`);
  }
});

test("the word before counts, and insults are not offered", () => {
  assert.equal(suggestionsAfter({ text: "THANK " })[0], "YOU");
  assert.equal(suggestionsAfter({ text: "I WANT " })[0], "TO");
  assert.ok(!suggestionsAfter({ text: "FUC" }).includes("FUCK"));
});

test("the user's own words are learned, but not those that were deleted", () => {
  const written = type([..."ZORVA", "Space"]);
  const after = (labels) => type(labels, { typing: written });
  assert.equal(suggestionsAfter(after(["Clear", "Z"]))[0], "ZORVA");
  assert.deepEqual(suggestionsAfter(after(["Clear"]), new Predictor()), ["ZORVA"]);
  assert.ok(!suggestionsAfter(after(["Delete word", "Z"])).includes("ZORVA"));
});

test("the prior favours likely letters, and leaves every key within reach", () => {
  for (const text of ["", "Q", "THANK ", "XQZJ", "DON'", "ÄÖ 12"]) {
    const { prior } = offerOf(layout, { ...blank, text }, false, english);
    assert.ok(Math.min(...prior) > Math.max(...prior) / 100, text);
  }
  const { actions, prior } = offerOf(layout, { ...blank, text: "Q" }, false, english);
  const weightOf = (label) => prior[actions.findIndex((action) => action.label === label)];
  assert.ok(weightOf("U") > 10 * weightOf("X"));
  assert.equal(offerOf(layout, blank, false, undefined).prior, undefined);
});

test("every built-in layout can be edited as text, commands and second page included", () => {
  const meaning = ({ label, command, shifted, frequency, cell }) => [
    label,
    command,
    shifted,
    frequency,
    cell,
  ];
  for (const each of builtInLayouts())
    assert.deepEqual(parseKeys(formatKeys(each)).map(meaning), each.keys.map(meaning));
  assert.throws(() => parseKeys("A, 8\nB, 9 [dance]"), /no command "dance"; choose from suggest/);
});

test("a phrase is copied across both pages, and never with a command key", () => {
  const keystrokes = keysFor("a1 word", layout).map(
    ({ label, isShifted }) => layout.keys[label].label + (isShifted ? "^" : ""),
  );
  assert.deepEqual(keystrokes, ["A", "A^", "Space", "W", "O", "R", "D"]);
});
