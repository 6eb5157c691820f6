/**
 * Runs in the browser: puts a stand-in behind `navigator.bluetooth`, and makes `StandInHeadset` a global.
 * Like the real thing, it refuses services that were not asked for, overlapping operations and objects of
 * an earlier connection. A headset is silent until it has had the right commands, and reuses one buffer.
 */
export function installBluetooth() {
  const failure = (name) => new DOMException(`stand-in ${name}`, name);
  const museUuid = (number) => `273e00${number}-4c4d-454d-96be-f03bac821358`;
  const ganglionUuid = (digit) => `2d30c08${digit}-f39f-4ce6-923f-3484ea480596`;
  const range = (count) => [...Array(count).keys()];
  const clamp = (code, bits) => Math.min(Math.max(Math.round(code), 0), 2 ** bits - 1);

  /** Most significant bit first. */
  function pack(fields, width) {
    const bits = fields.map((field) => (field & (2 ** width - 1)).toString(2).padStart(width, "0")).join("");
    return bits.match(/.{8}/g).map((byte) => parseInt(byte, 2));
  }
  /** The Ganglion overwrites the lowest bit with the sign. */
  const signLast = (value) => (value & ~1) | (value < 0 ? 1 : 0);

  function museCommand(bytes) {
    if (bytes[0] !== bytes.length - 1 || bytes.at(-1) !== 10) throw new Error(`misframed: ${bytes}`);
    return String.fromCharCode(...bytes.slice(1, -1));
  }
  const ganglion = {
    service: 0xfe84,
    rate: 200,
    control: ganglionUuid(3),
    characteristics: [2, 3].map(ganglionUuid),
    command: (bytes) => String.fromCharCode(bytes[0]),
    streams: (commands) => commands.findLast((command) => "bs".includes(command)) === "b",
  };
  const ganglionCounts = (microvolts) => Math.round(microvolts / 0.00186995);

  // `packets(at)` yields how many samples must have been taken, and then the notifications to send.
  // `at(sample, channel)` is in microvolts.
  const models = {
    muse: {
      name: "Muse-1A2B",
      service: 0xfe8d,
      rate: 256,
      control: museUuid("01"),
      characteristics: ["01", "03", "04", "05", "06", "07"].map(museUuid),
      command: museCommand,
      streams: (commands) => /\bp20 (s )?d( k)*$/.test(commands.join(" ")),
      *packets(at) {
        for (let group = 0; ; group++) {
          const counter = group + 65_500;
          const packet = (channel) => {
            const codes = range(12).map((index) => at(12 * group + index, channel) / 0.48828125 + 2048);
            const bytes = [
              counter >> 8,
              counter,
              ...pack(
                codes.map((code) => clamp(code, 12)),
                12,
              ),
            ];
            return [museUuid(`0${3 + channel}`), bytes];
          };
          yield [12 * (group + 1), () => [4, 3, 2, 0, 1].map(packet)];
        }
      },
    },
    athena: {
      name: "MuseS-3C4D",
      service: 0xfe8d,
      rate: 256,
      control: museUuid("01"),
      characteristics: ["01", "03", "13", "14"].map(museUuid),
      refused: museUuid("14"),
      command: museCommand,
      streams: (commands) => /\bh p104[156] s dc001 dc001( L1)?( s)?$/.test(commands.join(" ")),
      *packets(at) {
        const block = (number) => {
          const values = range(16).map((index) => at(2 * number + (index >> 3), index % 8));
          const codes = values.map((value) => clamp((value * 16383) / 1450 + 8192, 14));
          return [0x12, number, 0, 0, 0, ...pack(codes.reverse(), 14).reverse()];
        };
        for (let packet = 0; ; packet++) {
          const bytes = () => {
            const blocks = [
              0x88,
              ...Array(24).fill(7),
              ...range(5).flatMap((index) => block(5 * packet + index)),
            ];
            return [9 + blocks.length, packet, packet >> 8, ...Array(6).fill(0), ...blocks];
          };
          yield [10 * (packet + 1), () => [[museUuid("13"), bytes()]]];
        }
      },
    },
    "ganglion-2": {
      ...ganglion,
      name: "Ganglion-5e6f",
      *packets(at) {
        let sent;
        const difference = (sample) => (channel) => {
          const field = signLast(sent[channel] - ganglionCounts(at(sample, channel)));
          sent[channel] -= field;
          return field;
        };
        for (let start = 0; ; start += 201) {
          const whole = () => {
            sent = range(4).map((channel) => ganglionCounts(at(start, channel)));
            return [[ganglionUuid(2), [0, ...pack(sent, 24), ...new TextEncoder().encode("ABCDEFG")]]];
          };
          yield [start + 1, whole];
          for (let id = 1; id <= 100; id++) {
            const fields = () => [-1, 0].flatMap((half) => range(4).map(difference(start + 2 * id + half)));
            yield [start + 2 * id + 1, () => [[ganglionUuid(2), [100 + id, ...pack(fields(), 19)]]]];
          }
        }
      },
    },
    "ganglion-3": {
      ...ganglion,
      name: "Ganglion 1.3 (7a8b)",
      *packets(at) {
        for (let start = 0; ; start += 201) {
          for (const place of range(100)) {
            const first = start + 2 * place;
            const field = (index) => signLast(ganglionCounts(at(first + (index >> 2), index % 4)) >> 5);
            const id = (start === 0 ? 99 : 100) + place;
            yield [first + 2, () => [[ganglionUuid(2), [id, ...pack(range(8).map(field), 19)]]]];
          }
        }
      },
    },
  };

  const nearby = [];
  const buffer = new Uint8Array(512);

  class StandInHeadset extends EventTarget {
    /** The commands of each connection so far. */
    sessions = [];
    /** While false, connecting fails. */
    inReach = true;
    /** While true, what it sends never arrives. */
    muted = false;
    /** While true, the browser refuses to try, as Chromium does 180 s after it last saw an advertisement. */
    forgotten = false;
    /** While set, `connect` waits for this promise. */
    connecting;
    #model;
    #signal;
    #allowed = [];
    #link;
    #timer;

    /** `signal(time, channel)` gives microvolts. `without` lists the ends of characteristics' first parts. */
    constructor(model, { signal = () => 0, without = [] } = {}) {
      super();
      const characteristics = models[model].characteristics.filter(
        (uuid) => !without.includes(uuid.slice(6, 8)),
      );
      this.#model = { ...models[model], characteristics };
      this.#signal = signal;
      this.name = this.#model.name;
      nearby.unshift(this);
    }

    get connected() {
      return this.#link !== undefined;
    }

    gatt = {
      connect: async () => {
        await this.connecting;
        if (this.forgotten) throw new DOMException("Bluetooth Device is no longer in range.", "NetworkError");
        if (!this.inReach) throw failure("NetworkError");
        if (this.#link) return;
        this.#link = { commands: [], subscribed: new Map(), busy: false };
        this.sessions.push(this.#link.commands);
      },
      disconnect: () => this.drop(),
      getPrimaryService: (uuid) => {
        const link = this.#link;
        return this.#operate(link, () => {
          if (!this.#allowed.includes(uuid)) throw failure("SecurityError");
          if (uuid !== this.#model.service) throw failure("NotFoundError");
          const list = () => this.#model.characteristics.map((uuid) => this.#characteristic(link, uuid));
          return { getCharacteristics: () => this.#operate(link, list) };
        });
      },
    };

    allow(services) {
      this.#allowed = services;
      this.forgotten = false;
      return this;
    }

    drop() {
      if (!this.#link) return;
      clearInterval(this.#timer);
      this.#link = undefined;
      this.dispatchEvent(new Event("gattserverdisconnected"));
    }

    /** Starts its counters afresh, as it does when told to stream. */
    restart() {
      clearInterval(this.#timer);
      const { rate, packets } = this.#model;
      const start = performance.now();
      const timeOf = (sample) => start + (1000 * sample) / rate;
      const pending = packets((sample, channel) => this.#signal(timeOf(sample), channel));
      let [due, make] = pending.next().value;
      this.#timer = setInterval(() => {
        for (; timeOf(due) <= performance.now(); [due, make] = pending.next().value)
          for (const [uuid, bytes] of make()) if (!this.muted) this.notify(uuid, bytes);
      }, 15);
    }

    /** Stops sending by itself, so that a test can `notify`. */
    hold() {
      clearInterval(this.#timer);
      this.restart = () => {};
    }

    notify(uuid, bytes) {
      const characteristic = this.#link?.subscribed.get(uuid);
      if (!characteristic) return;
      buffer.set(bytes, 3);
      characteristic.value = new DataView(buffer.buffer, 3, bytes.length);
      characteristic.dispatchEvent(new Event("characteristicvaluechanged"));
      buffer.fill(0);
    }

    #characteristic(link, uuid) {
      const characteristic = Object.assign(new EventTarget(), {
        uuid,
        startNotifications: () =>
          this.#operate(link, () => {
            if (uuid === this.#model.refused) throw failure("NotSupportedError");
            link.subscribed.set(uuid, characteristic);
          }),
        writeValueWithoutResponse: (bytes) =>
          this.#operate(link, () => {
            const { control, command, streams } = this.#model;
            if (uuid !== control) throw failure("NotSupportedError");
            const streamed = streams(link.commands);
            link.commands.push(command(bytes));
            if (!streams(link.commands)) clearInterval(this.#timer);
            else if (!streamed) this.restart();
          }),
      });
      return characteristic;
    }

    async #operate(link, action) {
      if (!link || link !== this.#link) throw failure("InvalidStateError");
      if (link.busy) throw failure("NetworkError");
      link.busy = true;
      await new Promise((resolve) => setTimeout(resolve, 2));
      link.busy = false;
      if (link !== this.#link) throw failure("NetworkError");
      return action();
    }
  }

  /** The user picks the newest headset that the filters let through. */
  async function requestDevice({ filters, optionalServices }) {
    if (!navigator.userActivation.isActive) throw failure("SecurityError");
    const headset = nearby.find(({ name }) => filters.some(({ namePrefix }) => name.startsWith(namePrefix)));
    if (!headset) throw failure("NotFoundError");
    return headset.allow(optionalServices);
  }
  Object.defineProperty(navigator, "bluetooth", { value: { requestDevice }, configurable: true });
  globalThis.StandInHeadset = StandInHeadset;
}
