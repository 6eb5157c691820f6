import { embeddedWorkers } from "../../runtime/embedded.js";

/**
 * Starts one of the package's workers, each of which the build makes a single file. A browser starts a
 * worker only from the page's own origin, to which a blob belongs.
 */
export function startWorker(name: string, locate: () => URL): { worker: Worker; end: () => void } {
  const script = embeddedWorkers.get(name) ?? importIfForeign(locate());
  const url =
    script === undefined ? locate() : URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module", name: `ssvep-wasm ${name}` });
  return {
    worker,
    end() {
      worker.terminate();
      if (typeof url === "string") URL.revokeObjectURL(url);
    },
  };
}

function importIfForeign(url: URL): string | undefined {
  return url.origin === origin ? undefined : `import ${JSON.stringify(url.href)};`;
}
