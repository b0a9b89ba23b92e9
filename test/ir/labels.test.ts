import { describe, expect, test } from "vitest";
import { check, compile, readData } from "../../src/index.js";
import { dateKey } from "../../src/ir/data/dates.js";
import { commonKeys } from "../../src/ir/data/matching.js";

const FILES = {
  r: "Date,A,B\n2024-01-02,1,2\n2024-01-03,3,4\n2024-01-16,5,6",
  us: "Date,b\n01/16/2024,100\n01/03/2024,10\n01/02/2024,1",
  later: "Date,b\n2025-01-02,1\n2025-01-03,10\n2025-01-16,100",
  lower: "k,mu\nb,10\na,1",
  names: "k,mu\nApple,1\nBoeing,10",
  long: "name,date,v\nB,2024-01-03,4\nB,2024-01-02,2\nA,2024-01-02,1\nA,2024-01-03,3\nA,2024-01-04,5",
  levels: "Price,Close,Close,Low,Low\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4\n2024-01-03,5,6,7,8",
  early: "d,v\n2024-01-02,\n2024-01-03,1\n2024-01-04,2",
  late: "d,v\n2024-01-02,1\n2024-01-03,2\n2024-01-04,",
  columns: '{"A": {"0": null, "1": 1}, "B": {"0": null, "1": 10}}',
};
const options = { readFile: (path) => FILES[path] };

/** The value of an expression on data, and the warnings. */
function evaluate(parameters, expression) {
  const source = `${parameters.map((name) => `param ${name} from "${/\w+/.exec(name)}"`).join("\n")}
    param value = ${expression}\nvar t\nminimize t st t >= value`;
  const { value } = compile(source, options)
    .inspect()
    .parameters.find(({ name }) => name === "value");
  return [value, ...check(source, {}, options).map(({ message }) => message)];
}

test.each([
  [
    "2024-01-31",
    "2024/1/31",
    "20240131",
    "31.01.2024",
    "1/31/24",
    "31-Jan-24",
    "31JAN2024",
    "Jan 31, 2024",
    "2024年1月31日",
  ],
  [
    "2024-01-31",
    "Wednesday, January 31, 2024",
    "2024-01-31 00:00:00-05:00",
    "2024-01-31T00:00:00.000Z",
    "1706659200000",
    "45322",
  ],
  ["2024-01-31T14:30:00", "2024-01-31 09:30:00-05:00", "1/31/2024 2:30 PM", "1706711400"],
  ["2024-01", "202401", "2024M01", "Jan-24", "January 2024", "1/2024"],
  ["2024-Q1", "2024Q1", "Q1 2024"],
  [undefined, "2024-02-30", "202413", "7203", "AAPL", "Item 12"],
])("spellings of %s", (key, ...spellings) => {
  expect(spellings.map((spelling) => dateKey(spelling, false))).toEqual(spellings.map(() => key));
});

test.each([
  [
    ["02/01/2024", "03/01/2024"],
    ["2024-01-03", "2024-01-02"],
    [1, 0],
  ],
  [
    ["202401", "202402"],
    ["2024-02-29", "2024-01-31"],
    [1, 0],
  ],
  [
    ["2024Q1", "2024Q2"],
    ["2024-06-28", "2024-03-28"],
    [1, 0],
  ],
  [
    ["2024-01-01", "2024-02-01"],
    ["2024-01-31", "2024-02-29"],
    [-1, -1],
  ],
  [
    ["01/02/2024", "02/01/2024"],
    ["2024-01-02", "2024-02-01"],
    [-1, -1],
  ],
  [
    ["a", "A"],
    ["a", "b"],
    [0, -1],
  ],
])("%j against %j", (own, others, places) => {
  const [keys, otherKeys] = commonKeys(own, others);
  expect(keys.map((key) => otherKeys.indexOf(key))).toEqual(places);
});

describe("tables are joined by their labels", () => {
  test.each([
    [["r", "us"], 'r[:, "A"]\'us', 531],
    [["r[days, assets]", "us[days]"], 'r[:, "A"]\'us', 531],
    [["r", "lower"], "sum(r lower)", 129],
    [["r"], 'r["16 Jan 2024", "b"]', 6],
    [["long[days, assets]", "lower"], "sum(dropmissing(long) lower)", 64],
    [["long[assets, days]"], "size(long, 2)", 3],
    [["lower[k]", "long[k, j]"], 'lower\'long[:, "2024-01-02"]', 21],
    [["levels", "lower"], 'sum(levels[:, "Low"] lower)', 130],
    [["lower", "levels"], 'sum(levels[:, "B"][:, "Close"]) + levels[1, "Low A"]', 11],
    [["r"], "sum(r[2..3, :] - r[1..2, :]) + sum(diff(r))", 16],
  ])("%j in %s", (parameters, expression, value) => expect(evaluate(parameters, expression)).toEqual([value]));

  test.each([
    [["r", "later"], "sum(r[:, 1] - later)", /"2024-01-02" of r .* by position with "2025-01-02" of later/],
    [["r", "names"], "sum(r names)", /"A" of r .* "Apple" of names/],
    [["early", "late"], "dropmissing(early)'dropmissing(late)", /"2024-01-03" is paired by position with "2024-01-02"/],
    [["us"], "sum(diff(log(us)))", /newest first/],
    [["early", "late"], "dropmissing(early)'late[1..2]", /by position/],
    [["us"], "sum(cumsum(us))", /newest first/],
    [["us"], "sum(us[2..3] ./ us[1..2])", /newest first/],
    [["long"], "sum(long)", /long table/],
    [["columns"], "sum(dropmissing(columns'))", /transposed/],
  ])("%j in %s earns a warning", (parameters, expression, said) => {
    expect(evaluate(parameters, expression).slice(1)).toEqual([expect.stringMatching(said)]);
  });

  test("a variable without labels pairs the tables that it meets, and has the labels of the first", () => {
    const source =
      'param lower from "lower", names from "names"\nvar w[2]\nmaximize lower\'w st names\'w <= 1, w["a"] >= 0';
    expect(check(source, {}, options)).toMatchObject([
      { severity: "warning", message: expect.stringMatching(/"Apple".*"b"/) },
    ]);
  });

  test("tables that never meet may have any labels", () => {
    expect(evaluate(["lower", "names"], "sum(lower) + sum(names)")).toEqual([22]);
  });

  test("what readData gives keeps its warnings and its wide form", () => {
    const data = { long: structuredClone(readData(FILES.long, "long.csv")) };
    const warnings = (shape) => check(`param long${shape}\nvar t\nminimize t st t >= size(dropmissing(long), 1)`, data);
    expect([warnings("").length, warnings("[days, assets]").length]).toEqual([1, 0]);
  });
});
