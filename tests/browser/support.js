// Opens the files that scripts/test-browser wrote, in Chromium.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

/** Holds one folder for each result. */
export const results = process.env.ARCFOLD_RESULTS ?? assert.fail("run scripts/test-browser");

export const program = fileURLToPath(new URL("../../build/arcfold", import.meta.url));

export function launch() {
  const onPath = process.env.PATH?.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath?.find((file) => existsSync(file)),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

/**
 * Runs `steps` on a file, and fails on any console message, exception or further request.
 * @param {Browser} browser
 * @param {string} file
 * @param {(page: Page) => Promise<void>} steps
 * @param {BrowserContextOptions} options
 */
export async function visit(browser, file, steps, options = { viewport: { width: 1200, height: 900 } }) {
  const url = pathToFileURL(path.join(results, file)).href;
  const page = await browser.newPage({ offline: true, ...options });
  /** @type {string[]} */
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  try {
    await page.goto(url);
    await settled(page);
    await steps(page);
    assert.deepEqual(problems, []);
  } finally {
    await page.close();
  }
}

/**
 * Waits until what the last event changed is drawn.
 * @param {Page} page
 */
export function settled(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}

/**
 * Reads the plot's axes as a person does, from the first and last tick of each.
 * @param {Page} page
 */
export async function readAxes(page) {
  await settled(page);
  const plot = (await page.locator("#plot").boundingBox()) ?? assert.fail("there is no plot");
  /** @type {(axis: "x" | "y", origin: number) => Promise<{span: number, pixel: (value: number) => number}>} */
  const read = async (axis, origin) => {
    const ticks = await page.$$eval(
      `#plot .${axis}-ticks text`,
      (texts, name) =>
        texts.map((text) => [Number(text.textContent?.replace("−", "-")), Number(text.getAttribute(name))]),
      axis,
    );
    const [[first, from], [last, to]] = [ticks[0], ticks[ticks.length - 1]];
    const unit = (to - from) / (last - first);
    return { span: 100 / Math.abs(unit), pixel: (value) => origin + from + unit * (value - first) };
  };
  // A vertical tick's text has its baseline 4 pixels below the tick. A span is that of 100 pixels.
  return { x: await read("x", plot.x), y: await read("y", plot.y - 4) };
}

/**
 * @param {Page} page
 * @param {string} button
 */
export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByText(button).click()]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

/** @type {(actual: number, expected: number, tolerance: number) => void} */
export function assertNear(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}
