import { copyFileSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { scratch } from "./command.ts";
import { lacks } from "./needs.ts";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.FAIRVPP_CHROMIUM ?? onPath.find((path) => existsSync(path));

export const lacksBrowser = () => lacks("Chromium, on PATH or named in FAIRVPP_CHROMIUM", executablePath);

export const launchBrowser = () =>
  chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-first-run",
    ],
  });

export const visit = (page, file) => page.goto(pathToFileURL(file).href);

/** Opens a file, if given, offline. `problems` collects console messages, errors, dialogs and requests for anything else. */
export async function openPage(browser, file, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  onTestFinished(() => page.close());
  // tsx wraps named functions in this, even those that are sent to the page.
  await page.addInitScript("globalThis.__name = (value) => value");
  const problems = [];
  const isOwn = (request) => request.url().startsWith(request.isNavigationRequest() ? "file:" : "blob:");
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => isOwn(request) || problems.push(request.url()));
  page.on("dialog", (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  if (file) await visit(page, file);
  return { page, problems };
}

export const PHONE = { viewport: { width: 360, height: 740 } };

/** Of the panels in view: those without data, text that leaves its panel, and tick labels that touch. */
export const drawingFaults = (page) =>
  page.$$eval(".panel svg", (panels) =>
    panels.flatMap((svg) => {
      if (!svg.checkVisibility()) return [];
      const frame = svg.getBoundingClientRect();
      const boxes = (selector) =>
        [...svg.querySelectorAll(selector)]
          .filter((text) => text.textContent)
          .map((text) => ({ text: text.textContent, box: text.getBoundingClientRect() }));
      const cut = boxes("text").filter(
        ({ box }) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1,
      );
      const touching = [
        '[aria-label="x-axis tick label"] text',
        '[aria-label="y-axis tick label"] text',
        '[aria-label="legend"] > g',
      ].flatMap((selector) =>
        boxes(selector).filter(({ box }, index, all) =>
          all
            .slice(0, index)
            .some(
              ({ box: other }) =>
                box.left < other.right &&
                other.left < box.right &&
                box.top < other.bottom - 2 &&
                other.top < box.bottom - 2,
            ),
        ),
      );
      const data = svg.querySelector(
        '.plot :is([aria-label="line"], [aria-label="dot"], [aria-label="rect"], [aria-label="cell"], [aria-label="bar"]) > *',
      );
      const faults = [
        ...cut.map(({ text }) => `cut: ${text}`),
        ...touching.map(({ text }) => `touches: ${text}`),
        ...(data ? [] : ["no data"]),
      ];
      return faults.map((fault) => `${svg.ariaLabel}: ${fault}`);
    }),
  );

/** The file that a button saves. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator(button).first().click()]);
  const file = join(scratch(), download.suggestedFilename());
  copyFileSync(await download.path(), file);
  return file;
}
