import { mkdir, readFile, writeFile } from "node:fs/promises";
import { build, type Metafile } from "esbuild";
import { licenceNotices } from "./licence-notices.ts";

/** Bundles the script of `fairvpp explore`'s page. A page travels alone, so the script carries its own licence notices. */
export async function buildExplore(): Promise<Metafile> {
  const { outputFiles, metafile } = await build({
    entryPoints: ["shared/explore/browser/main.ts"],
    bundle: true,
    minify: true,
    platform: "browser",
    format: "iife",
    target: "es2023",
    legalComments: "none",
    logLevel: "warning",
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const kept = Object.entries(metafile.inputs).filter(([path]) => inputs[path]?.bytesInOutput > 0);
  const bundled = { ...metafile, inputs: Object.fromEntries(kept) };
  const own = `fairvpp\n\n${await readFile("LICENSE", "utf8")}`;
  // HTML drops returns, which would change the script's hash, and "<" could end the script.
  const notices = `${own}\n${await licenceNotices(bundled)}`.replaceAll("\r", "").replace(/<(?=[/!s])/gi, "< ");
  await mkdir("dist", { recursive: true });
  await writeFile("dist/explore-page.js", `${notices.replace(/^/gm, "// ")}\n${outputFiles[0].text}`);
  return bundled;
}
