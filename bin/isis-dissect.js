#!/usr/bin/env node
import { launch } from '../dist/launch.js';

process.exitCode = await launch().main(process.argv.slice(2));
