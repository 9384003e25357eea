import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { Ajv2020 } from "ajv/dist/2020.js";

import { program, results } from "./support.js";

/** @param {string | URL} file */
const load = (file) => JSON.parse(readFileSync(file, "utf8"));

/** @param {string} name */
function schemaOf(name) {
  const schema = load(new URL(`../../docs/${name}.schema.json`, import.meta.url));
  const validate = new Ajv2020({ allowUnionTypes: true }).compile(schema);
  /** @param {object} document */
  const assertFollowed = (document) => {
    const undocumented = Object.keys(document).filter((key) => !(key in schema.properties));
    assert.ok(validate(document), JSON.stringify(validate.errors));
    assert.deepEqual(undocumented, []);
  };
  return { validate, assertFollowed };
}

const { validate, assertFollowed } = schemaOf("result");

for (const name of readdirSync(results)) {
  test(`${name} follows the schema, which knows each of its keys`, () => {
    assertFollowed(load(path.join(results, name, "result.json")));
  });
}

test("the schema refuses a damaged result", () => {
  const result = load(path.join(results, "one_parameter", "result.json"));
  assert.equal(validate({ ...result, points: [{ ...result.points[0], type: "XX" }] }), false);
  assert.equal(validate({ ...result, branches: [{ ...result.branches[0], ends: ["range"] }] }), false);
  assert.equal(validate({ ...result, complete: undefined }), false);
});

for (const [name, command, damage] of /** @type {[string, string, object][]} */ ([
  ["sweep", "sweep harvest --grid p=0.1:0.4:3 --grid h=0.01:0.3:3", { counts: { sets: 9 } }],
  ["sweep", "sweep brusselator --grid a=1:2:2 --vary b=1:3 --no-cycles", { rows: [[1]] }],
  ["audit", "audit", { claims: [{ verdict: "wrong" }] }],
  ["model", "inspect harvest", { model: { name: "harvest" } }],
  ["model", "models", { models: undefined }],
])) {
  test(`${command} follows its schema, which refuses it when damaged`, () => {
    const printed = JSON.parse(
      execFileSync(program, [...command.split(" "), "--json"], { encoding: "utf8" }),
    );
    const schema = schemaOf(name);
    schema.assertFollowed(printed);
    assert.equal(schema.validate({ ...printed, ...damage }), false);
  });
}
