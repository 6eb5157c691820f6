// A café whose buttons come, go and are disabled. The control follows them, and needs to be told nothing.

import { type JSX, StrictMode, useEffect, useRef, useState } from "react";
import { createRoot } from "react-dom/client";
import { createGazeControl } from "ssvep-wasm/browser";

const MENU: Record<string, string[]> = {
  Drinks: ["Tea", "Coffee", "Juice", "Water"],
  Food: ["Soup", "Toast", "Cake"],
};

function useGazeControl(): void {
  useEffect(() => {
    const creating = createGazeControl({ source: { kind: "simulator" }, profile: "café" });
    void creating.then((control) => control.start());
    return () => void creating.then((control) => control.close());
  }, []);
}

function Choice(props: { name: string; onClick: () => void; disabled?: boolean }): JSX.Element {
  return (
    <button data-ssvep onClick={props.onClick} disabled={props.disabled}>
      {props.name}
    </button>
  );
}

function Cafe(): JSX.Element {
  useGazeControl();
  const [course, setCourse] = useState<string>();
  const [order, setOrder] = useState<string[]>([]);
  const [sent, setSent] = useState<string[]>([]);
  const dialog = useRef<HTMLDialogElement>(null);

  function add(dish: string): void {
    setOrder([...order, dish]);
    setCourse(undefined);
  }
  function send(): void {
    setSent(order);
    setOrder([]);
    dialog.current?.close();
  }

  return (
    <>
      <h1>{course ?? "What would you like?"}</h1>
      {course ? (
        <div className="row" key={course}>
          {MENU[course]?.map((dish) => (
            <Choice
              key={dish}
              name={dish}
              onClick={() => {
                add(dish);
              }}
            />
          ))}
          <Choice
            name="Back"
            onClick={() => {
              setCourse(undefined);
            }}
          />
        </div>
      ) : (
        <div className="row">
          {Object.keys(MENU).map((name) => (
            <Choice
              key={name}
              name={name}
              onClick={() => {
                setCourse(name);
              }}
            />
          ))}
          <Choice name="Order" disabled={order.length === 0} onClick={() => dialog.current?.showModal()} />
        </div>
      )}
      <output>
        {order.length > 0
          ? `Chosen: ${order.join(", ")}.`
          : sent.length > 0 && `On its way: ${sent.join(", ")}.`}
      </output>
      <dialog ref={dialog} aria-labelledby="question">
        <h2 id="question">Order {order.join(", ")}?</h2>
        <div className="row">
          <Choice name="Yes" onClick={send} />
          <Choice name="No" onClick={() => dialog.current?.close()} />
        </div>
      </dialog>
    </>
  );
}

createRoot(document.getElementById("app") ?? document.body).render(
  <StrictMode>
    <Cafe />
  </StrictMode>,
);
