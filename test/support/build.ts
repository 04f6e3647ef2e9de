import { execFileSync } from "node:child_process";

/** Worker threads and the end-to-end tests run the built package, so it must match the source. */
export default function build() {
  execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
}
