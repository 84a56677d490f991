// Handlers as Readers of IO. Each says what it needs, and middleware adds needs or takes errors
// away.

import { IO, Reader } from "@weft/fp";

type Failure = "NotFound" | "Unauthorized";
type Handler<Needs, E = Failure> = Reader<Needs & { request: Request }, IO<Response, E>>;

const getUser: Handler<{ users: Map<string, string> }> = Reader.from(({ request, users }) =>
  IO.fromNullable(users.get(new URL(request.url).pathname), (): Failure => "NotFound").map((name) =>
    Response.json({ name })
  )
);

function authorized<Needs>(next: Handler<Needs>): Handler<Needs & { token: string }> {
  return Reader.from((env) =>
    env.request.headers.get("authorization") === `Bearer ${env.token}`
      ? next.run(env)
      : IO.fail("Unauthorized")
  );
}

function withStatuses<Needs>(next: Handler<Needs>): Handler<Needs, never> {
  const statuses = { NotFound: 404, Unauthorized: 401 };
  return next.map((io) => io.recover((error) => new Response(error, { status: statuses[error] })));
}

const app = withStatuses(authorized(getUser));

// Leaving out either of these is a compile error.
const services = { users: new Map([["/1", "Ada"]]), token: "sesame" };

for (const [path, token] of [["/1", "sesame"], ["/2", "sesame"], ["/1", "guess"]]) {
  const request = new Request(`http://localhost${path}`, {
    headers: { authorization: `Bearer ${token}` },
  });
  console.log(path, (await app.run({ ...services, request }).runOrThrow()).status);
}
