// Logs that know their request, and spans. With OTEL_DENO=true, Deno exports the spans.

import * as api from "@opentelemetry/api";
import { type IO, Local } from "@weft/fp";
import { type Span, tracing } from "@weft/fp/otel";

export const requestId: Local<string> = new Local("-");
export const span: Span = tracing(api, "shop");

export function log(message: string): IO<void> {
  return requestId.get().map((id) => console.log(`[${id}] ${message}`));
}
