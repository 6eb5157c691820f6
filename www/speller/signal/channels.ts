// Each channel's trace and quality, and the choice of channels. It draws only while it is in view.

import type { Source } from "ssvep-wasm/browser";
import { element, find, setText } from "../../ui/dom.js";
import { drawTrace, qualityInWords } from "../../ui/traces.js";
import { t } from "../language/translate.js";
import type { Store } from "../state.js";

const SECONDS = 5;
/** In milliseconds. Quality is shown less often than the traces, so that it can be read. */
const REDRAW = 66;
const REDRAWS_PER_QUALITY = 8;

interface Row {
  name: string;
  box: HTMLInputElement;
  canvas: HTMLCanvasElement;
  verdict: HTMLElement;
}

async function draw(source: Source, rows: Row[], withQuality: boolean): Promise<void> {
  const [recent, quality] = await Promise.all([source.recent(SECONDS), withQuality ? source.quality() : []]);
  if (!recent) return;
  const samples = recent.shape[1];
  for (const { name, canvas, verdict } of rows) {
    const channel = source.info.channels.indexOf(name);
    const trace = recent.data.subarray(channel * samples, (channel + 1) * samples);
    drawTrace(canvas, trace, SECONDS * source.info.sampleRate);
    const state = quality[channel];
    if (state) {
      const [words, tone] = qualityInWords(state);
      setText(
        verdict,
        words
          .split(" · ")
          .map((part) => t(part))
          .join(" · "),
        tone,
      );
    }
  }
}

export function setUpChannels(store: Store): void {
  let rows: Row[] = [];

  function rowOf(source: Source, name: string): Row {
    const box = element("input", { type: "checkbox" });
    box.onchange = () => {
      const picked = rows.filter((row) => row.box.checked).map((row) => row.name);
      if (picked.length > 0) source.pick(picked);
      else box.checked = true;
      store.update();
    };
    const canvas = element("canvas", { ariaHidden: "true" });
    return { name, box, canvas, verdict: element("span", { className: "quality" }, t("Measuring…")) };
  }

  store.watch(
    ({ source }) => [source],
    ({ source }) => {
      const { channels = [], auxiliary = [] } = source?.info ?? {};
      rows = source
        ? channels.filter((name) => !auxiliary.includes(name)).map((name) => rowOf(source, name))
        : [];
      const items = rows.map(({ name, box, canvas, verdict }) =>
        element("li", {}, element("label", { className: "inline" }, box, name), canvas, verdict),
      );
      find("channels").replaceChildren(...items);
      find("channels").hidden = !source;
      find("no-signal").hidden = Boolean(source);
    },
  );

  store.show(
    ({ source }) => [source?.picked],
    ({ source }) => {
      for (const { name, box } of rows) box.checked = source?.picked.includes(name) ?? false;
      const parts = source && [
        source.info.name,
        `${source.info.sampleRate} Hz`,
        t("{count} channel|{count} channels", { count: source.picked.length }),
      ];
      setText(find("signal-summary"), parts?.join(" · ") ?? "");
    },
  );

  store.show(
    ({ source }) => [source?.state],
    ({ source }) => {
      if (source?.state !== "streaming")
        for (const { verdict } of rows) setText(verdict, t("No signal"), "bad");
    },
  );

  let redraws = 0;
  const redraw = async (): Promise<void> => {
    const { source, step } = store.state;
    // Drawing fails only if the source is closed meanwhile, which is reported elsewhere.
    if (source?.state === "streaming" && step === "connect" && !document.hidden)
      await draw(source, rows, redraws++ % REDRAWS_PER_QUALITY === 0).catch(() => undefined);
    setTimeout(() => void redraw(), REDRAW);
  };
  void redraw();
}
