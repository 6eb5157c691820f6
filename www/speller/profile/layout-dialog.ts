// Choosing a layout, and writing one.

import { createStimulus } from "ssvep-wasm/browser";
import { isTrained, type Layout } from "../../profiles/index.js";
import { button, find, input, select, setText } from "../../ui/dom.js";
import { explain, refuse } from "../phrases.js";
import { freshProfile } from "./keeping.js";
import { builtInLayouts, formatKeys, haveSameFlicker, OWN_LAYOUT, parseKeys } from "../keys/layouts.js";
import { notify } from "../notices.js";
import type { Store } from "../state.js";
import { samplePhrase } from "../text/copying.js";

/** Measures the display without showing anything. Rejects if it cannot show these frequencies. */
async function measureDisplay(frequencies: number[]): Promise<number> {
  const stimulus = await createStimulus({ frequencies, draw: () => undefined });
  const { refreshRate } = stimulus;
  stimulus.close();
  return refreshRate;
}

function adopt(store: Store, layout: Layout): void {
  const { profile } = store.state;
  if (formatKeys(layout) === formatKeys(profile.layout) && layout.columns === profile.layout.columns) return;
  const sameFlicker = haveSameFlicker(layout, profile.layout);
  if (sameFlicker || !isTrained(profile)) {
    const typing = { ...profile.typing, phrase: samplePhrase(layout), copied: [] };
    store.revise({ layout, typing, model: sameFlicker ? profile.model : undefined });
    return;
  }
  store.update({ profile: freshProfile({ layout, settings: profile.settings }) });
  notify(
    "profile",
    `A calibration belongs to its keys' flicker, so this is a new profile. "${profile.name}" is kept.`,
  );
}

export function setUpLayouts(store: Store): void {
  const dialog = find("layout-editor", HTMLDialogElement);
  const [menu, columns, text] = [
    select("layout"),
    input("layout-columns"),
    find("layout-keys", HTMLTextAreaElement),
  ];
  const layouts = builtInLayouts();
  menu.append(...[...layouts.map(({ name }) => name), OWN_LAYOUT].map((name) => new Option(name)));

  const showChoice = (): void => {
    const { name } = store.state.profile.layout;
    menu.value = layouts.some((layout) => layout.name === name) ? name : OWN_LAYOUT;
  };
  store.watch(({ profile }) => [profile.layout], showChoice);
  dialog.onclose = showChoice;

  const edit = async (): Promise<void> => {
    const { layout } = store.state.profile;
    text.value = formatKeys(layout);
    columns.valueAsNumber = layout.columns;
    setText(find("layout-problem"), "");
    dialog.showModal();
    const rate = await measureDisplay([1]);
    setText(
      find("display-rate"),
      `This display refreshes at ${rate.toFixed(2)} Hz; stay under half of that.`,
    );
  };
  button("open-layout").onclick = edit;
  menu.onchange = async () => {
    const layout = layouts[menu.selectedIndex];
    if (layout) adopt(store, layout);
    else await edit();
  };

  find("layout-form").onsubmit = async (event) => {
    event.preventDefault();
    try {
      const keys = parseKeys(text.value);
      const frequencies = keys.map((key) => key.frequency);
      await measureDisplay(frequencies);
      const [highest, rate = Infinity] = [Math.max(...frequencies), store.state.source?.info.sampleRate];
      if (highest >= rate / 2)
        refuse(`EEG sampled at ${rate} Hz cannot hold ${highest} Hz; stay under half of that`);
      if (dialog.open) adopt(store, { name: OWN_LAYOUT, columns: columns.valueAsNumber, keys });
      dialog.close();
    } catch (thrown) {
      setText(find("layout-problem"), explain(thrown));
    }
  };
}
