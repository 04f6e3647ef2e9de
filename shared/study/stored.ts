import type { Settings } from "../model/settings.ts";

/** Settings as JSON can hold them, and as a study file may give them. */
export type StoredSettings = Omit<Settings, "lambda"> & { lambda: number | "infinite" };

export function storedSettings(settings: Settings): StoredSettings {
  return { ...settings, lambda: Number.isFinite(settings.lambda) ? settings.lambda : "infinite" };
}

export function restoredSettings(stored: StoredSettings): Settings {
  return { ...stored, lambda: stored.lambda === "infinite" ? Number.POSITIVE_INFINITY : stored.lambda };
}
