module.exports = {
  spec: process.argv.some((argument) => argument.endsWith('.test.ts')) ? [] : ['test/**/*.test.ts'],
  // Mocha would otherwise require() the tests, and a module that the source imports late would exist twice.
  'node-option': ['import=tsx', 'no-experimental-require-module'],
  require: ['test/support/hooks.ts'],
  reporter: './test/support/reporter.cjs',
  timeout: 60_000,
  slow: 5000,
};
