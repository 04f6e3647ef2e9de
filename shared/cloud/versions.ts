import { InputError } from "../model/errors.ts";

export function versionsDiffer(difference: string): InputError {
  return new InputError(
    `The stack and the command are different versions of fairvpp (${difference}), so their numbers could differ. Run "npx cdk deploy" from the command's version, then run the study again.`,
  );
}

export function checkSameEngine(ofStack: number, ofCommand: number): void {
  if (ofStack !== ofCommand) throw versionsDiffer(`engine ${ofStack} against ${ofCommand}`);
}
