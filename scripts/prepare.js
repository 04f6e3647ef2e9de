// Builds the package when npm installs it from source. Plain JavaScript, since it may run before any tool is there.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename } from "node:path";

const { npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;

if (isGlobal === "true" && copies !== "true" && basename(process.cwd()).startsWith("git-clone")) {
  // npm would report success and leave a link to its temporary clone, which it then deletes.
  console.error("To install fairvpp globally from a git URL, add --install-links to the npm command.");
  process.exit(1);
}
// A global install leaves out the tools that the build needs.
if (!existsSync("node_modules/tsx"))
  execSync("npm ci --ignore-scripts --include=dev --global=false", { stdio: "inherit" });
execSync("npm run build", { stdio: "inherit" });
