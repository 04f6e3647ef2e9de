import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.FAIRVPP_TEST_SEED ?? 20210201) });
