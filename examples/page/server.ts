// Serves the page and its slow API on loopback: deno task page

import { IO } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { serve } from "../serve.ts";

const WORDS = ["wadding", "warp", "weave", "weft", "wool", "worsted"];
const HTML = `<!doctype html><meta charset="utf-8"><title>Yarn shop</title>
<style>
  body { font: 18px system-ui; margin: 2rem } input, button { font: inherit; margin-right: .5rem }
  [role=alert] { color: #b00020 }
</style>
<script type="module" src="/page.js"></script>`;

let orders = 0;

function answer({ pathname, searchParams }: URL, script: BodyInit): IO<Response> {
  const text = searchParams.get("q") ?? "";
  const typed = (body: BodyInit, type: string) =>
    IO.of(new Response(body, { headers: { "content-type": type } }));
  if (pathname === "/page.js") return typed(script, "text/javascript");
  if (pathname === "/orders") return IO.of(Response.json(++orders)).delay(1000);
  if (pathname !== "/search") return typed(HTML, "text/html");
  console.log(`search ${text}`);
  if (/\W/.test(text)) return IO.of(new Response("Letters only, please.", { status: 400 }));
  return IO.of(Response.json(WORDS.filter((word) => word.startsWith(text)))).delay(300);
}

const bundle = IO.fromPromise(() => {
  const args = [
    "bundle",
    "--quiet",
    "--minify",
    "--platform=browser",
    `${import.meta.dirname}/page.tsx`,
  ];
  return new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
}).ensure(({ success }) => success, () => new Error("Cannot bundle the page"));

runMain(
  bundle.flatMap(({ stdout }) =>
    serve((request) => answer(new URL(request.url), stdout).runOrThrow())
      .use((url) => IO.sync(() => console.log(url)).and(IO.never()))
  ),
);
