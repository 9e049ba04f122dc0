import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

/** The program that $CHROMIUM names, or else one on the PATH. */
export const executablePath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

export const MISSING = "Chromium is not on the PATH: install it, or name it in $CHROMIUM";

export function launch() {
  if (!executablePath) throw new Error(MISSING);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
