#!/usr/bin/env node
// Runs the WebAssembly build of HiGHS as the native program is run:
//
//   highs [--options_file FILE] [--solution_file FILE] [--time_limit SECONDS] [--model_file] MODEL
//
// Like that program it logs to stdout and exits with 0 on success, 1 on a
// warning such as a time limit, and 255 on an error, when it writes no solution.
"use strict";

const fs = require("node:fs");
const { parseArgs } = require("node:util");
const loadHighs = require("highs");

// By default V8 spends longer optimising the solver's code than most solves
// take. With these flags it checks only what runs and optimises only hot loops.
require("node:v8").setFlagsFromString("--wasm-lazy-validation --wasm-tiering-budget=1000000000");

const ERROR = 255;

// The write is synchronous, so a solve ends as soon as nobody reads its log.
function print(line) {
  try {
    fs.writeSync(1, line + "\n");
  } catch (error) {
    if (error.code !== "EAGAIN") process.exit(ERROR);
    print(line);
  }
}

// This build has one thread, and rejects the option that asks for that.
function readOptions(path) {
  return fs.readFileSync(path, "utf8").replace(/^threads\s*=.*$/gm, "");
}

async function main() {
  const text = { type: "string" };
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      model_file: text,
      options_file: text,
      solution_file: text,
      time_limit: text,
      version: { type: "boolean", short: "v" },
    },
  });
  const highs = await loadHighs({ print, printErr: print });
  if (flags.version) {
    print(`HiGHS version ${highs.version.string} (WebAssembly)`);
    return 0;
  }
  const path = flags.model_file ?? positionals[0];
  if (!path) throw new Error("name a model file in .lp or .mps format");

  const model = highs.createModel();
  const options = flags.options_file ? readOptions(flags.options_file) : "";
  if (options.trim()) model.options.read(options);
  if (flags.time_limit) model.options.set("time_limit", Number(flags.time_limit));
  const data = fs.readFileSync(path);
  model.readModel(path.endsWith(".mps") ? { format: "mps", data } : { format: "lp", data: data.toString() });

  const { status } = model.run();
  if (flags.solution_file) fs.writeFileSync(flags.solution_file, model.exportSolution(false));
  return status;
}

main().then(process.exit, (error) => {
  print(`ERROR:   ${error.message}`);
  process.exit(ERROR);
});
