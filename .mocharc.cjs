module.exports = {
  spec: process.argv.some((argument) => argument.endsWith('.test.ts')) ? [] : ['test/**/*.test.ts'],
  import: 'tsx',
  require: ['test/support/hooks.ts'],
  reporter: './test/support/reporter.cjs',
  timeout: 60_000,
  slow: 5000,
};
