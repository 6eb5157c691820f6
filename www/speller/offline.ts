// Working offline. vite.config.js makes the service worker, which keeps one whole release at a time.

/** Every open speller holds this, so that none has its files replaced under it. */
const LOCK = "ssvep-wasm:speller";

/** A new release waits until a speller is opened that is the only one, and that nobody has touched yet. */
async function takeUp({ waiting }: ServiceWorkerRegistration): Promise<void> {
  const { held = [] } = await navigator.locks.query();
  const isAlone = held.filter(({ name }) => name === LOCK).length <= 1;
  if (!waiting || !navigator.serviceWorker.controller || !isAlone || wasTouched) return;
  navigator.serviceWorker.addEventListener("controllerchange", () => {
    location.reload();
  });
  document.body.inert = true;
  waiting.postMessage({ type: "SKIP_WAITING" });
}

let wasTouched = false;

export async function workOffline(): Promise<void> {
  // Pages served over plain HTTP have no such calls.
  if (!("serviceWorker" in navigator)) return;
  for (const name of ["pointerdown", "keydown", "click"])
    addEventListener(name, () => (wasTouched = true), { capture: true });
  await new Promise<void>((isHeld) => {
    void navigator.locks.request(LOCK, { mode: "shared" }, () => {
      isHeld();
      return new Promise(() => undefined);
    });
  });
  const registration = await navigator.serviceWorker.register("./sw.js");
  const watchInstalling = (): void => {
    registration.installing?.addEventListener("statechange", () => void takeUp(registration));
  };
  registration.addEventListener("updatefound", watchInstalling);
  watchInstalling();
  await takeUp(registration);
}
