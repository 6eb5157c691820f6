// The questions that are put to a model or a selector when it is saved, and again by later releases.

/** Not from the simulator, which later releases are free to change. */
export function signal(channels, samples) {
  const data = Float64Array.from({ length: channels * samples }, (_, j) => (j * j * 7) % 1009);
  return { data, shape: [channels, samples] };
}

function ofSelector(selector) {
  const { windows, latency } = selector;
  const decisions = windows.map((window) => selector.decide(signal(2, Math.round(250 * (latency + window)))));
  return { windows, latency, decisions };
}

function ofModel(model) {
  const { settings, channels, tuning } = model;
  const epoch = signal(channels ?? 2, 380);
  const { filters, patterns, templates } = model.inspect(0);
  const shown = { filters, patterns, templates: templates?.data.slice(0, 4) };
  const prediction = model.predict(epoch);
  if (settings.method !== "oacca") return { settings, channels, tuning, shown, prediction };
  model.learn(epoch);
  return { settings, channels, shown, prediction, afterLearning: model.predict(epoch) };
}

/** As plain JSON. */
export function answersOf(decoder) {
  const answers = "decide" in decoder ? ofSelector(decoder) : ofModel(decoder);
  return JSON.parse(JSON.stringify(answers, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
}
