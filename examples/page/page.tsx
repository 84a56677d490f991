/// <reference lib="dom" />
/** @jsxImportSource react */
/** @jsxImportSourceTypes @types/react */

import type { Cell } from "@weft/fp";
// @ts-types="@types/react"
import { useSyncExternalStore } from "react";
// @ts-types="@types/react-dom/client"
import { createRoot } from "react-dom/client";
import { order, query, search, submit } from "./state.ts";

function useCell<A>({ subscribe, get }: Cell<A>): A {
  return useSyncExternalStore(subscribe, get);
}

function Results() {
  const state = useCell(search);
  if (state.status === "failed") return <p role="alert">{state.message}</p>;
  if (state.status !== "found") {
    return <p>{state.status === "idle" ? "Type a fibre." : "Searching…"}</p>;
  }
  return state.words.length > 0
    ? <ul>{state.words.map((word) => <li key={word}>{word}</li>)}</ul>
    : <p>Nothing found.</p>;
}

function Page() {
  return (
    <main>
      <h1>Yarn shop</h1>
      <input
        aria-label="Search"
        autoFocus
        value={useCell(query)}
        onChange={({ target }) => query.set(target.value)}
      />
      <button type="button" onClick={submit}>{useCell(order)}</button>
      <section aria-live="polite">
        <Results />
      </section>
    </main>
  );
}

createRoot(document.body.appendChild(document.createElement("div"))).render(<Page />);
