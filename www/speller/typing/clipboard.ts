import { find } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { announce, dismiss, notify } from "../notices.js";

/** Firefox and Safari let a page copy only in a click, so there a selection by gaze leaves a button. */
export async function copyText(text: string): Promise<void> {
  if (text === "") {
    announce(t("There is no text yet."));
    return;
  }
  try {
    await navigator.clipboard.writeText(text);
    dismiss("clipboard");
    announce(t("The text is on the clipboard."));
  } catch {
    getSelection()?.selectAllChildren(find("typed"));
    notify("clipboard", t("This browser copies only by hand. Press the button, or Ctrl+C."), {
      label: t("Copy text"),
      run: () => void copyText(text),
    });
  }
}
