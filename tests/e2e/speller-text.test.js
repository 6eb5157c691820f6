// The speller's editing, prediction and layouts, without a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "ssvep-wasm/decode";
import { speller } from "../../benches/lib/speller-text.js";
import { buildLexicon, buildNotices, languageCodes, readLanguage } from "../../scripts/lib/lexicon.js";
import { englishTexts } from "../support/translations.js";

await init();
const { builtInLayouts, edit, formatKeys, keysFor, offerOf, pageOffer, parseKeys, Predictor } = speller;
const layouts = builtInLayouts(readLanguage("en"));
const [layout] = layouts;
const english = new Predictor(await buildLexicon());
const blank = { text: "", phrase: "", copied: [] };

/** Selects the keys with these labels in turn. A label in small letters is a suggestion. */
function type(labels, { typing = blank, keys = layout, predictor = english, isLarge = false } = {}) {
  let view = speller.FIRST_VIEW;
  for (const label of labels) {
    const { actions } = pageOffer({ layout: keys, typing, view, phrases: [], predictor, isLarge });
    const action = actions.find(
      (each) => label === (each?.kind === "suggest" ? each.label.toLowerCase() : each?.label),
    );
    assert.ok(action, `no key is "${label}" after "${typing.text}"`);
    typing = edit(typing, action, keys);
    view = speller.viewAfter(action, view);
  }
  return typing;
}

/** The labels in a line, where `_` is a space within one. */
const labelsOf = (line) => line.split(" ").map((label) => label.replaceAll("_", " "));

const suggestionsAfter = (typing, predictor = english) =>
  offerOf(layout, { ...blank, ...typing }, false, predictor)
    .actions.filter(({ kind }) => kind === "suggest")
    .map(({ label }) => label);

for (const [keys, text] of [
  ["T H A thank you .", "THANK YOU. "],
  ["T H A thank you . Delete", "THANK YOU "],
  ["T H A thank Delete", "THA"],
  ["T H A thank you Menu Delete_word", "THANK "],
  ["T H A thank Menu Delete_word Menu Delete_word Delete", ""],
  ["D O N don't", "DON'T "],
  ["I M i'm Delete", "IM"],
  ["H I . i", "HI. I "],
  ["123 4 2 Space A 123 , B", "42 A,B"],
  ["H I Clear", ""],
  ["H I Clear A Delete Undo Delete", "H"],
  ["H I Speak Pause", "HI"],
]) {
  test(`${keys} gives "${text}"`, () => {
    assert.equal(type(labelsOf(keys)).text, text);
  });
}

test("a phrase is deleted whole, also in text that a release without strokes typed", () => {
  const keys = { name: "", columns: 2, keys: parseKeys("No, thanks, 8\ns, 9\nPause, 10\nDelete, 11") };
  assert.equal(type(["Pause", "No, thanks", "s", "Delete", "Delete"], { keys }).text, "Pause ");
  assert.equal(type(["Delete"], { keys, typing: { ...blank, text: "sNo, thanks" } }).text, "s");
  assert.equal(type(["Delete"], { keys, typing: { ...blank, text: "s👍🏽" } }).text, "s");
});

test("deleting withdraws a selection, and so does clearing, unless it was spoken or ended a sentence", () => {
  for (const [before, last, withdrawn] of [
    ["A B", "Delete", "B"],
    ["A Space B C", "Menu Delete_word", "BC"],
    ["A B", "C", ""],
    ["A B", "Clear", "AB"],
    ["A Speak B", "Clear", "B"],
    ["A . B", "Clear", "B"],
    ["A B Speak", "Delete", "B"],
    ["A Clear", "Undo", ""],
  ]) {
    const typing = type(before.split(" "));
    const strokes = speller.withdrawnStrokes(typing, type(labelsOf(last), { typing }));
    assert.equal(strokes.map(({ added }) => added).join(""), withdrawn, `${before} ${last}`);
  }
});

test("the word before counts, and insults are not offered", () => {
  assert.equal(suggestionsAfter({ text: "THANK " })[0], "YOU");
  assert.equal(suggestionsAfter({ text: "I WANT " })[0], "TO");
  assert.ok(!suggestionsAfter({ text: "FUC" }).includes("FUCK"));
});

test("the user's own words are learned, but not those that were deleted", () => {
  const written = type([..."ZORVA", "Space", "Speak"]);
  const after = (labels) => type(labels, { typing: written });
  assert.equal(suggestionsAfter(after(["Clear", "Z"]))[0], "ZORVA");
  assert.deepEqual(suggestionsAfter(after(["Clear"]), new Predictor()), ["ZORVA"]);
  assert.ok(!suggestionsAfter(after(["Menu", "Delete word", "Z"])).includes("ZORVA"));
});

test("what was cleared once changes no suggestion, unless it is written again", () => {
  for (const typo of [[..."HELOL"], [..."HELOL", "Space", ..."THEM", "."]]) {
    const cleared = type([...typo, "Clear"]);
    for (const text of ["", "H", "HEL", "T"])
      assert.deepEqual(suggestionsAfter({ ...cleared, text }), suggestionsAfter({ text }));
    assert.equal(suggestionsAfter(type([...typo, "Clear", "H"], { typing: cleared }))[0], "HELOL");
  }
});

test("phrases are set apart, from letters too, and a key that joins is not", () => {
  const text = "Yes, 8\nNo, 9\nI need help, 10\n., 11\nS, 12\nING, 13 [join]\nSpace, 14";
  const keys = { name: "", columns: 3, keys: parseKeys(text) };
  for (const [line, expected] of [
    ["Yes No I_need_help", "Yes No I need help "],
    ["S Yes . No", "S Yes. No "],
    ["S ING Space Yes", "SING Yes "],
  ])
    assert.equal(type(labelsOf(line), { keys }).text, expected);
});

test("Speak says what is new, and the last message again if nothing is", () => {
  for (const [line, spoken] of [
    ["H I", "HI"],
    ["H I . Speak N O", "NO"],
    ["H I Speak . Space N O", "NO"],
    ["H I . Speak N O Speak", "NO"],
    ["N O Speak T", "NOT"],
    ["H I Space N O Speak Delete A", "NA"],
    ["H I Speak Clear N O", "NO"],
    ["H I Speak Clear", ""],
  ])
    assert.equal(speller.unspoken(type(labelsOf(line))), spoken, line);
  const typing = type(labelsOf("A Clear H I Speak Clear N O Menu Copy_text"));
  assert.deepEqual(speller.recentMessages(typing), ["NO", "HI", "A"]);
});

test("larger keys write the same text", () => {
  const line = "H_I_J_K_L_M_N H A_B_C_D_E_F_G E Space Menu 123 1_2_3_4_5_6_7 4 Delete";
  const labels = labelsOf(line);
  assert.equal(type(labels.slice(0, -1), { isLarge: true }).text, "HE 4");
  assert.equal(type(labels, { isLarge: true }).text, "HE ");
});

/** Every page that gaze can reach, each with its keys and the pages that they lead to. */
function explore(situation) {
  const pages = new Map();
  const visit = (view) => {
    const name = JSON.stringify(view, Object.keys(speller.FIRST_VIEW));
    const offer = pageOffer({ ...situation, view });
    // Sheets are counted on for ever, and repeat.
    if (view.sheet > 12 || pages.has(name)) return pages.get(name);
    const page = { view, offer, next: [] };
    pages.set(name, page);
    for (const [label, action] of offer.actions.entries())
      if (action) page.next.push({ label, action, page: visit(speller.viewAfter(action, view)) });
    return page;
  };
  visit(speller.FIRST_VIEW);
  return [...pages.values()];
}

test("Yes, No and the call are two selections from every page, and no single flicker calls", () => {
  const small = { name: "", columns: 3, keys: parseKeys("A, 8\nB, 9\nC, 10\nD, 15\nE, 12\nMenu, 14 [menu]") };
  const phrases = Array.from({ length: 25 }, (_, index) => `Phrase ${index}`);
  for (const change of [{}, { isLarge: true }, { isCalling: true }, { layout: small }]) {
    const pages = explore({ layout, typing: { ...blank, said: phrases }, phrases, ...change });
    const offered = new Set(pages.flatMap(({ next }) => next.map(({ action }) => action.label)));
    for (const label of [...phrases, "Copy text", "Delete word", "Add my text"])
      assert.ok(offered.has(label), label);
    assert.equal(offered.has("Stop calling"), change.isCalling === true);

    for (const { view, offer, next } of pages) {
      const twice = next.flatMap((first) => (first.page?.next ?? []).map((second) => ({ first, second })));
      const near = [...next, ...twice.map(({ second }) => second)].map(({ action }) => action.label);
      for (const label of ["Yes", "No", "Call for help"])
        assert.ok(near.includes(label), `${label} from ${JSON.stringify(view)}`);
      if (next.some(({ action }) => action.kind === "call")) assert.equal(view.page, "menu");
      for (const { first, second } of twice)
        if (second.action.kind === "call") assert.notEqual(first.label, second.label);
      for (const [label, action] of offer.actions.entries())
        assert.equal((offer.prior?.[label] ?? 1) > 0, Boolean(action));
    }
  }
});

test("in the pause of every layout, a key keeps its place and changes its flicker once it is armed", () => {
  for (const each of layouts) {
    const { actions, grid } = speller.pauseOffer(each);
    assert.deepEqual(actions.flatMap((action) => action?.label ?? []).sort(), [
      "Call for help",
      "No",
      "Wake",
      "Yes",
    ]);
    for (const [label, action] of actions.entries()) {
      if (!action) continue;
      const armed = speller.pauseOffer(each, action);
      const shown = armed.actions.flatMap((other, at) =>
        other ? [[other.label, armed.grid.cells[at]]] : [],
      );
      assert.deepEqual(shown, [[action.label, grid.cells[label]]]);
      assert.equal(armed.actions[label], undefined);
    }
  }
});

for (const [code, line, text] of [
  ["es", "123 ¿ Q U E qué N I N niño ?", "¿QUÉ NIÑO? "],
  ["es", "A 123 Ñ O", "AÑO"],
  ["fr", "J j' A I ai L l' E A eau 123 Œ U F", "J'AI L'EAU ŒUF"],
  ["fr", "L 123 ' E T E été 123 Ÿ", "L'ÉTÉ Ÿ"],
  ["de", "S T R A S S straße 123 Ü B E R", "STRAẞE ÜBER"],
]) {
  test(`in ${code}, ${line} gives "${text}"`, async () => {
    const [keys] = builtInLayouts(readLanguage(code));
    assert.equal(
      type(labelsOf(line), { keys, predictor: new Predictor(await buildLexicon(code)) }).text,
      text,
    );
  });
}

test("every language translates every text and no other, with the same blanks", () => {
  const blanksOf = (text) => [...new Set(text.match(/\{\w+\}|\|/g))].sort();
  const needed = englishTexts();
  for (const code of languageCodes().filter((each) => each !== "en")) {
    const { texts, ...language } = readLanguage(code);
    assert.equal(language.code, code);
    assert.deepEqual(
      needed.filter((text) => !texts[text]),
      [],
      `${code} lacks texts`,
    );
    assert.deepEqual(
      Object.keys(texts).filter((text) => !needed.includes(text)),
      [],
      `${code} has spare texts`,
    );
    for (const text of needed) assert.deepEqual(blanksOf(texts[text]), blanksOf(text), texts[text]);
  }
});

test("the notices name each list's terms", () => {
  assert.equal(buildNotices().match(/must retain this notice/g).length, languageCodes().length);
  assert.match(buildNotices(), /SymSpell/);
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
  for (const each of layouts)
    assert.deepEqual(parseKeys(formatKeys(each)).map(meaning), each.keys.map(meaning));
  assert.throws(() => parseKeys("A, 8\nB, 9 [dance]"), /no command "dance"; choose from suggest/);
});

test("a phrase is copied across both pages, and never with a command key", () => {
  const keystrokes = keysFor("a1 word", layout).map(
    ({ label, isShifted }) => layout.keys[label].label + (isShifted ? "^" : ""),
  );
  assert.deepEqual(keystrokes, ["A", "A^", "Space", "W", "O", "R", "D"]);
});
