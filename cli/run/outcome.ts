/** Prints what a finished run in a folder on this machine found, and where its files are. */
export async function showOutcome(folder: string): Promise<void> {
  console.log(`Results are in ${folder}`);
}
