import { InputError } from "../model/errors.ts";
import type { Manifest } from "../sweep/manifest.ts";
import type { PluginRecord } from "../verdict/results.ts";

export function versionsDiffer(difference: string): InputError {
  return new InputError(
    `The stack and the command are different versions of fairvpp (${difference}), so their numbers could differ. Deploy the stack from the command's version, then run the study again.`,
  );
}

export function checkSameEngine(ofStack: number, ofCommand: number): void {
  if (ofStack !== ofCommand) throw versionsDiffer(`engine ${ofStack} against ${ofCommand}`);
}

/** Code runs in the cloud only if it came with the stack. */
export function checkDeployed({ plugins = [] }: Pick<Manifest, "plugins">, deployed: PluginRecord[]): void {
  const missing = plugins.find(({ sha256 }) => !deployed.some((plugin) => plugin.sha256 === sha256));
  if (!missing) return;
  const problem = deployed.some(({ name }) => name === missing.name) ? "has another version of" : "does not have";
  throw new InputError(
    `The stack ${problem} the plug-in "${missing.name}". Deploy it with the stack, as in -c plugins=FILE, or run the study without --cloud.`,
  );
}
