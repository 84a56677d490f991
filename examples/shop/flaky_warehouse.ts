// Stands in for another team's service. Of ten calls, one is told to come back and one just fails.

const PRICES = new Map([["wool", 450], ["linen", 700]]);

export function flakyWarehouse(): (request: Request) => Response {
  let calls = 0;
  return (request) => {
    const [, action, sku, quantity] = new URL(request.url).pathname.split("/");
    if (++calls % 10 === 3) {
      return new Response("later", { status: 429, headers: { "retry-after": "0" } });
    }
    if (calls % 10 === 7) return new Response("down", { status: 503 });
    if (!PRICES.has(sku)) return new Response(`No ${sku}`, { status: 404 });
    if (Number(quantity) > 10) return new Response(`Too little ${sku}`, { status: 409 });
    return new Response(action === "price" ? String(PRICES.get(sku)) : "reserved");
  };
}
