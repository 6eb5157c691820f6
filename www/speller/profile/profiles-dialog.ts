import { type Profile, type ProfileSummary, readProfile } from "../../profiles/index.js";
import { button, download, element, find, input, setText } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { dateOf, explain, refuse } from "../phrases.js";
import { distinctName, exportProfile, fileName, freshProfile, latestProfile, storage } from "./keeping.js";
import type { Store } from "../state.js";

/** Bytes. A browser cannot hold much more as one string. */
const LARGEST_FILE = 400 << 20;

async function exportEpochs(profile: Profile): Promise<void> {
  const { epochsFileOf } = await import("./epochs-file.js");
  const bytes = await epochsFileOf(profile);
  if (bytes) download(fileName(profile, ".npz"), bytes);
}

function describe({ layout, trialCount, montage, updated }: ProfileSummary): string {
  const count = { count: trialCount };
  const trials = montage?.simulated
    ? t("{count} simulated trial|{count} simulated trials", count)
    : t("{count} trial|{count} trials", count);
  return `${t("{count} keys", { count: layout.keys.length })} · ${trials} · ${dateOf(updated)}`;
}

export function setUpProfiles(store: Store): void {
  const dialog = find("profiles", HTMLDialogElement);
  const [name, file] = [input("profile-name"), input("profile-file")];

  /** A listener that runs `action`, shows its failure, and lists the profiles afresh. */
  const attempt = (action: () => unknown) => async (): Promise<void> => {
    setText(find("profile-problem"), "");
    try {
      await action();
      find("profile-list").replaceChildren(...(await storage.list()).map(rowOf));
    } catch (thrown) {
      setText(find("profile-problem"), explain(thrown));
    }
    if (!dialog.contains(document.activeElement)) name.focus();
  };
  const use = (profile: Profile): void => {
    store.update({ profile: { ...profile, updated: Date.now() } });
  };

  function rowOf(summary: ProfileSummary): HTMLElement {
    const inUse = summary.id === store.state.profile.id;
    const open = element("button", { disabled: inUse }, inUse ? t("In use") : t("Use"));
    open.onclick = attempt(async () => {
      use((await storage.load(summary.id)) ?? refuse(t("Another tab has deleted that profile.")));
    });
    const remove = element("button", {}, t("Delete"));
    remove.onclick = attempt(async () => {
      if (!confirm(t('Delete "{name}" and its calibration for good?', { name: summary.name }))) return;
      await storage.delete(summary.id);
      if (inUse) store.update({ profile: await latestProfile() });
    });
    const title = element("span", {}, summary.name, element("small", {}, describe(summary)));
    return element("li", { className: "row" }, title, open, remove);
  }

  button("open-profiles").onclick = attempt(() => {
    dialog.showModal();
  });
  name.onchange = attempt(() => {
    store.revise({ name: name.value.trim() || store.state.profile.name });
  });
  button("new-profile").onclick = attempt(() => {
    use(freshProfile(store.state.profile));
  });
  button("export-profile").onclick = attempt(() => {
    exportProfile(store.state.profile);
  });
  button("export-epochs").onclick = attempt(() => exportEpochs(store.state.profile));
  button("import-profile").onclick = () => {
    file.click();
  };
  file.onchange = attempt(async () => {
    const [chosen] = file.files ?? [];
    file.value = "";
    if (!chosen) return;
    if (chosen.size > LARGEST_FILE)
      refuse(t('"{name}" is too large to be a profile.', { name: chosen.name }));
    const profile = readProfile(new Uint8Array(await chosen.arrayBuffer()));
    use({ ...profile, name: await distinctName(profile.name) });
  });

  store.watch(
    ({ profile }) => [profile],
    ({ profile }) => {
      name.value = profile.name;
      setText(button("open-profiles"), t("Profiles: {name}", { name: profile.name }));
      button("open-profiles").disabled = false;
      button("export-epochs").disabled = profile.trials.length === 0;
    },
  );
}
