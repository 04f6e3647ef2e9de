export { storedSettings } from "../model/settings.ts";
