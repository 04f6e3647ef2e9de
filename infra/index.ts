/** What `fairvpp/cdk` exports. */

export { FairVpp, type FairVppProps } from "./fair-vpp.ts";
