// Recorded sessions, in the origin's private file system.

import { SsvepError } from "../../error.js";

const FOLDER = "ssvep-wasm-sessions";

/** Only workers have it, so the DOM's types do not. */
interface SyncAccessHandle {
  write(bytes: Uint8Array): number;
  flush(): void;
  close(): void;
}

function storageError(action: string, cause: unknown): SsvepError {
  const reasons: Record<string, string> = {
    QuotaExceededError: "the browser's storage is full",
    NoModificationAllowedError: "it is still being recorded",
    NotFoundError: "there is none of that name",
  };
  const reason = (cause instanceof Error ? reasons[cause.name] : undefined) ?? String(cause);
  return new SsvepError("storage-failed", `cannot ${action}: ${reason}`, { cause });
}

async function inFolder<T>(
  action: string,
  use: (folder: FileSystemDirectoryHandle) => Promise<T>,
): Promise<T> {
  let root: FileSystemDirectoryHandle;
  try {
    root = await navigator.storage.getDirectory();
  } catch (cause) {
    const advice = "use an https or localhost page, in a window that may store data";
    throw new SsvepError("storage-failed", `the browser keeps no files for this page; ${advice}`, { cause });
  }
  try {
    return await use(await root.getDirectoryHandle(FOLDER, { create: true }));
  } catch (cause) {
    throw storageError(action, cause);
  }
}

/**
 * The sessions that this origin has recorded, the latest first, as XDF files that stay on disk until
 * read. One that is still being recorded cannot be read once it has grown; list again after `stop`.
 */
export function listSessions(): Promise<File[]> {
  return inFolder("list the recordings", async (folder) => {
    const files = [];
    for await (const entry of folder.values()) if (entry.kind === "file") files.push(await entry.getFile());
    return files.sort((a, b) => b.name.localeCompare(a.name));
  });
}

/** Deletes a session by its file's name. It refuses while any tab is recording it. */
export function deleteSession(name: string): Promise<void> {
  return inFolder("delete the recording", (folder) => folder.removeEntry(name));
}

/** In a worker: a new file, whose bytes are on disk as soon as they are appended. */
export class SessionFile {
  readonly #handle: SyncAccessHandle;

  static create(name: string): Promise<SessionFile> {
    return inFolder("start the recording", async (folder) => {
      const file: object = await folder.getFileHandle(name, { create: true });
      const writable = file as { createSyncAccessHandle(): Promise<SyncAccessHandle> };
      return new SessionFile(await writable.createSyncAccessHandle());
    });
  }

  private constructor(handle: SyncAccessHandle) {
    this.#handle = handle;
  }

  append(bytes: Uint8Array): void {
    try {
      if (this.#handle.write(bytes) !== bytes.length) throw new DOMException("", "QuotaExceededError");
      this.#handle.flush();
    } catch (cause) {
      throw storageError("go on recording", cause);
    }
  }

  close(): void {
    this.#handle.close();
  }
}
