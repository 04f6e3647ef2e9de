export { InputError, RunError } from "./errors.ts";
