import type { SourceSettings } from "../../sources/model";

const ORIGINS = ["database", "buildLog", "nameFile", "paths"] as const;

/** Applies `UpdateRequest.settings`. What is off or empty is left out, so equal choices compare equal. */
export function mergeSettings(
  remembered: SourceSettings,
  changes: SourceSettings = {},
): SourceSettings {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const namesOrigin = ORIGINS.some((key) => changes[key] !== undefined);
  const kept = Object.entries(remembered).filter(
    ([key]) => !namesOrigin || !ORIGINS.some((origin) => origin === key),
  );
  const merged = [...new Map<string, unknown>([...kept, ...given])];
  return Object.fromEntries(
    merged.filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value)),
  );
}
