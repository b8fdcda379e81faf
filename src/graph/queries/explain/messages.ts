/** Why a message of Objective-C leads where it does. */
import type { Target } from "../../edges/targets";
import { takesAddress, type Use } from "../../files/use";
import type { Graph } from "../../graph";

/** Undefined if the use is no message, `@selector` or dot syntax. */
export function reasonForSend(graph: Graph, use: Use, { to, kind }: Target): string | undefined {
  const send = graph.messages.at(use);
  const method = send?.reached.find((each) => each.to === to && each.kind === kind)?.to;
  if (!method) return undefined;
  if (takesAddress(use)) {
    return kind === "guess"
      ? "nothing shows which object the selector is for"
      : "the object beside the selector has it, or no other method has its name";
  }
  if (method.isExternal) {
    return "no class of the receiver declares it here, so it is taken for a library's";
  }
  if (kind === "direct") return "it is the nearest that the receiver's class or protocols have";
  if (kind === "virtual") {
    return "the receiver may be of this subclass, or of this class that adopts its protocol";
  }
  return "the selector fits, but what is known of the receiver does not settle that this one runs";
}
