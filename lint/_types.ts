// What the compiler tells of an expression, through typescript-eslint.

import type { Node } from "./_syntax.ts";

interface TsSymbol {
  readonly escapedName: string;
}

interface Type {
  readonly types?: Type[];
  isUnion(): boolean;
  getProperties(): TsSymbol[];
  getProperty(name: string): TsSymbol | undefined;
  getNumberIndexType(): Type | undefined;
  getCallSignatures(): { getReturnType(): Type }[];
}

interface Checker {
  getTypeAtLocation(node: unknown): Type;
  getContextualType(node: unknown): Type | undefined;
  getTypeOfSymbol(symbol: TsSymbol): Type;
  getApparentType(type: Type): Type;
  getAwaitedType(type: Type): Type | undefined;
  getTypeArguments(type: Type): Type[];
  typeToString(type: Type): string;
}

export interface ParserServices {
  readonly program?: { getTypeChecker(): Checker } | null;
  readonly esTreeNodeToTSNodeMap: { get(node: Node): unknown };
}

/**
 * The three values have no tag in their types, and are known by two members that only they have.
 */
const VALUES = { Result: "unwrapErr", Option: "isSome", Either: "isLeft" };

export class Types {
  readonly #checker: Checker;
  readonly #nodes: ParserServices["esTreeNodeToTSNodeMap"];

  constructor(checker: Checker, nodes: ParserServices["esTreeNodeToTSNodeMap"]) {
    this.#checker = checker;
    this.#nodes = nodes;
  }

  /** The kind of each member of the expression's type: `undefined` for one that is not Weft's. */
  kindsOf(node: Node): (string | undefined)[] {
    return this.#kindsIn(this.#typeOf(node));
  }

  kindsReturnedBy(node: Node): (string | undefined)[] {
    return this.#returnTypes(this.#typeOf(node)).flatMap((type) => this.#kindsIn(type));
  }

  /** Like `kindsReturnedBy`, with the promise of an async function taken off. */
  kindsAwaitedFrom(node: Node): (string | undefined)[] {
    return this.#returnTypes(this.#typeOf(node))
      .flatMap((type) => this.#kindsIn(this.#checker.getAwaitedType(type) ?? type));
  }

  /** The kinds of an array's members. */
  kindsHeldBy(node: Node): (string | undefined)[] {
    const member = this.#typeOf(node).getNumberIndexType();
    return member ? this.#kindsIn(member) : [];
  }

  returnsPromise(node: Node): boolean {
    return this.#returnTypes(this.#typeOf(node)).some((type) => type.getProperty("then"));
  }

  /** Whether a function stands where its result is of no interest. */
  isResultUnused(fn: Node): boolean {
    const wanted = this.#checker.getContextualType(this.#nodes.get(fn));
    const results = wanted ? this.#returnTypes(wanted) : [];
    return results.length > 0 &&
      results.every((type) => this.#checker.typeToString(type) === "void");
  }

  /** Its kind, if it is an IO or a Result that has no value to give. */
  failureKindOf(node: Node): string | undefined {
    const members = this.#membersOf(this.#typeOf(node));
    const [kind] = this.#kindsIn(members[0]);
    const isOneType = kind === "IO"
      ? members.length === 1
      : kind === "Result" && members.length === 2;
    if (!isOneType) return undefined;
    // An IO has both type arguments. A Result is an `Ok` that has the one, or an `Err` the other.
    const [value, error] = (members[0].getProperty("error") ? [members[1], members[0]] : members)
      .flatMap((member) => this.#checker.getTypeArguments(member))
      .map((part) => this.#checker.typeToString(part));
    return value === "never" && error !== "never" ? kind : undefined;
  }

  #typeOf(node: Node): Type {
    return this.#checker.getTypeAtLocation(this.#nodes.get(node));
  }

  #membersOf(type: Type): Type[] {
    const apparent = this.#checker.getApparentType(type);
    return apparent.isUnion() ? apparent.types! : [apparent];
  }

  #returnTypes(type: Type): Type[] {
    return this.#membersOf(type).flatMap((member) => member.getCallSignatures()).map((signature) =>
      signature.getReturnType()
    );
  }

  #kindsIn(type: Type): (string | undefined)[] {
    return this.#membersOf(type).map((member) => this.#kindOf(member));
  }

  #kindOf(type: Type): string | undefined {
    if (type.getProperty("then")) {
      const awaited = this.#checker.getAwaitedType(type);
      return awaited && this.#kindsIn(awaited).includes("Result") ? "Promise<Result>" : undefined;
    }
    for (const [kind, member] of Object.entries(VALUES)) {
      if (type.getProperty(member) && type.getProperty("flatTap")) return kind;
    }
    const tag = type.getProperties().find(({ escapedName }) =>
      escapedName.startsWith("__@toStringTag")
    );
    const name = tag && this.#checker.typeToString(this.#checker.getTypeOfSymbol(tag));
    return /^"weft\.(\w+)"$/.exec(name ?? "")?.[1];
  }
}
