// An IndexedDB database as JSON, so that a fixture can hold what an earlier release left in a browser.

/** Runs in the page: every record of every store, with typed arrays as `{ $array, base64 }`. */
export async function dumpDatabase(name) {
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await result(indexedDB.open(name));
  const stores = {};
  for (const storeName of database.objectStoreNames) {
    const store = database.transaction(storeName).objectStore(storeName);
    const [keys, values] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
    stores[storeName] = keys.map((key, index) => [key, values[index]]);
  }
  database.close();
  return JSON.stringify({ name, version: database.version, stores }, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return { $array: value.constructor.name, base64: bytes.toBase64() };
  });
}

/** Runs in the page: creates the database of a dump, unless there is one. */
export function restoreDatabase(dump) {
  const { name, version, stores } = JSON.parse(dump, (_, value) =>
    value?.$array ? new globalThis[value.$array](Uint8Array.fromBase64(value.base64).buffer) : value,
  );
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () => {
    for (const [storeName, records] of Object.entries(stores)) {
      const store = request.result.createObjectStore(storeName);
      for (const [key, value] of records) store.put(value, key);
    }
  };
  request.onsuccess = () => request.result.close();
  request.onerror = (event) => event.preventDefault();
}
