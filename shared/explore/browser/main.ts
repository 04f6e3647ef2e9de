/** The page's script, which also starts itself as the page's worker. */

import { startScreen } from "./screen.ts";
import { serve } from "./worker.ts";

if (typeof document === "undefined") serve();
else startScreen(document.currentScript?.textContent ?? "");
