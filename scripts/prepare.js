// Runs on `npm install` in a clone, on `npm pack`, and when npm installs the package from a git URL.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// With --global or --omit=dev, npm runs this script without having installed the build tools.
if (!existsSync('node_modules/esbuild')) {
  execSync('npm ci --global=false --prefix=. --include=dev --ignore-scripts', { stdio: 'inherit' });
}
process.argv.push('--types');
await import('./build.js');
