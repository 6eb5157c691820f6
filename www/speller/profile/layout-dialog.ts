// Choosing a layout, and writing one.

import { createStimulus } from "ssvep-wasm/browser";
import { isTrained, type Layout } from "../../profiles/index.js";
import { button, find, input, select, setText } from "../../ui/dom.js";
import { languageOf } from "../language/languages.js";
import { t } from "../language/translate.js";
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
  // It is the same person, who keeps their look and their words.
  const fresh = freshProfile({ layout, settings: profile.settings });
  const { phrase, copied } = fresh.typing;
  const typing = { ...profile.typing, strokes: undefined, phrase, copied };
  store.update({
    profile: { ...fresh, settings: { ...fresh.settings, look: profile.settings.look }, typing },
  });
  notify(
    "profile",
    t('A calibration belongs to the flicker of its keys, so this is a new profile. "{name}" is kept.', {
      name: profile.name,
    }),
  );
}

export function setUpLayouts(store: Store): void {
  const dialog = find("layout-editor", HTMLDialogElement);
  const [menu, columns, text] = [
    select("layout"),
    input("layout-columns"),
    find("layout-keys", HTMLTextAreaElement),
  ];
  const layouts = (): Layout[] => builtInLayouts(languageOf(store.state.profile.settings));

  const showChoice = (): void => {
    const { name } = store.state.profile.layout;
    const names = layouts().map((layout) => layout.name);
    menu.replaceChildren(...[...names, OWN_LAYOUT].map((each) => new Option(t(each), each)));
    menu.value = names.includes(name) ? name : OWN_LAYOUT;
  };
  store.show(({ profile }) => [profile.layout], showChoice);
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
      t("This display refreshes at {rate} Hz; stay under half of that.", { rate: Number(rate.toFixed(2)) }),
    );
  };
  button("open-layout").onclick = edit;
  menu.onchange = async () => {
    const layout = layouts()[menu.selectedIndex];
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
        refuse(
          t("EEG sampled at {rate} Hz cannot hold {highest} Hz; stay under half of that.", { rate, highest }),
        );
      if (dialog.open) adopt(store, { name: OWN_LAYOUT, columns: columns.valueAsNumber, keys });
      dialog.close();
    } catch (thrown) {
      setText(find("layout-problem"), explain(thrown));
    }
  };
}
