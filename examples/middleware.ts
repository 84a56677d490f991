// An HTTP service whose handlers are Readers of IO. Each says what it needs and how it can fail.

import { IO, Reader } from "@weft/fp";
import { serve } from "./serve.ts";

class NotFound extends Error {
  override readonly name = "NotFound";
}

class Unauthorized extends Error {
  override readonly name = "Unauthorized";
}

type Failure = NotFound | Unauthorized;
type Handler<Needs, E = Failure> = Reader<Needs & { request: Request }, IO<Response, E>>;
type Log = { log(line: string): void };

const STATUS: Record<Failure["name"], number> = { NotFound: 404, Unauthorized: 401 };

const request = Reader.asks((env: { request: Request }) => env.request);
const path = request.map(({ url }) => new URL(url).pathname);

const getUser = (id: string) =>
  Reader.asks((env: { users: Map<string, string> }) => env.users).map((users) =>
    IO.fromNullable(users.get(id), () => new NotFound(`No user ${id}`)).map((name) =>
      Response.json({ name })
    )
  );

const slowReport = Reader.of(IO.sync(() => new Response("report")).delay(10_000));

const routes = path.flatMap((path): Handler<{ users: Map<string, string> }> =>
  path === "/report" ? slowReport : getUser(path.replace("/users/", ""))
);

function authorized<Needs>(next: Handler<Needs>): Handler<Needs & { token: string }> {
  return Reader.from((env) =>
    env.request.headers.get("authorization") === `Bearer ${env.token}`
      ? next.run(env)
      : IO.fail(new Unauthorized("Bad token"))
  );
}

function withStatuses<Needs>(next: Handler<Needs>): Handler<Needs, never> {
  return next.map((io) =>
    io.recover((error) => new Response(error.message, { status: STATUS[error.name] }))
  );
}

function logged<Needs>(next: Handler<Needs, never>): Handler<Needs & Log, never> {
  return Reader.from((env) => {
    const log = (outcome: unknown) => env.log(`${path.run(env)} ${outcome}`);
    return next.run(env).tap(({ status }) => log(status)).onCancel(IO.sync(() => log("cancelled")));
  });
}

const app = logged(withStatuses(authorized(routes)));

// Leaving out any of these is a compile error.
const services = { users: new Map([["1", "Ada"]]), token: "sesame", log: console.log };

const server = serve(async (request) => {
  // The request's signal aborts when the client hangs up, and that cancels the handler's work.
  const exit = await app.run({ ...services, request }).runExit({ signal: request.signal });
  if (exit.kind === "crashed") console.error(exit.defect);
  return exit.kind === "ok" ? exit.value : new Response(null, { status: 500 });
});

await server.use((site) => {
  const get = (path: string, token = "sesame") =>
    IO.fromPromise((signal) =>
      fetch(site + path, { signal, headers: { authorization: `Bearer ${token}` } }).then((
        response,
      ) => response.text())
    );
  return IO.sequence([
    get("/users/1"),
    get("/users/2"),
    get("/users/1", "guess"),
    get("/report").timeout(500).attempt(),
  ]);
}).runOrThrow();
