// The packages come from .ci/checks/viewer.sh, which installs them outside the checkout.

import { createRequire } from "node:module";

const require = createRequire(`${process.env.TOOLS ?? import.meta.dirname}/`);
const globals = require("globals");

export default [
  { ignores: ["src/viewer/web/vendor/"] },
  require("@eslint/js").configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "max-lines": ["error", 250],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["**/*.{js,mjs,cjs}"], ignores: ["src/**"], languageOptions: { globals: globals.node } },
  // The browser's tests and benchmark hold functions that run in the page.
  { files: ["src/**", "tests/viewer/**", "benches/viewer.mjs", "docs/images/make.mjs"], languageOptions: { globals: globals.browser } },
];
