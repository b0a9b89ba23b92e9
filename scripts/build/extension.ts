import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { zipSync } from "fflate";
import { bundle } from "./bundle.js";
import { notices } from "./notices.js";
import { ROOT } from "./output.js";

interface Manifest {
  readonly name: string;
  readonly displayName: string;
  readonly description: string;
  readonly version: string;
  readonly publisher: string;
  readonly engines: { readonly vscode: string };
}

/** What the manifest gains with the server. VS Code 1.90 is the first on Node.js 20. */
const WITH_SERVER = {
  description: "Colours, diagnostics, hover, completion and rename for .qcqp optimization models",
  main: "./extension.cjs",
  engines: { vscode: "^1.90.0" },
  activationEvents: ["onLanguage:qcqp"],
};

const XML = '<?xml version="1.0" encoding="utf-8"?>';
const read = (...path: string[]): Buffer => readFileSync(join(ROOT, ...path));

function vsixManifest({ name, displayName, description, version, publisher, engines }: Manifest): string {
  return `${XML}
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${displayName}</DisplayName>
    <Description xml:space="preserve">${description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
    <License>extension/LICENSE.txt</License>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;
}

function contentTypes(paths: readonly string[]): string {
  const types = [...new Set(paths.map((path) => extname(path)))].map(
    (end) => `<Default Extension="${end}" ContentType="application/${end === ".json" ? "json" : "octet-stream"}"/>`,
  );
  return `${XML}\n<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join("")}</Types>\n`;
}

/** The bytes of a .vsix file: the grammar, the client, and the command as it stands in dist. */
export async function packExtension(): Promise<Uint8Array> {
  const manifest: Manifest = { ...JSON.parse(read("grammar/vscode/package.json").toString()), ...WITH_SERVER };
  const client = await bundle("grammar/extension.ts", { format: "cjs", platform: "node", external: ["vscode"] });
  // The server solves nothing, and so needs no thread for that.
  const chunks = readdirSync(join(ROOT, "dist/cli")).filter((name) => name.endsWith(".js") && name !== "thread.js");
  const files = new Map<string, string | Uint8Array>([
    ["extension.vsixmanifest", vsixManifest(manifest)],
    ["extension/package.json", JSON.stringify(manifest, undefined, 2)],
    ["extension/extension.cjs", client.files[0].text],
    ["extension/LICENSE.txt", read("LICENSE")],
    ["extension/THIRD-PARTY-NOTICES.txt", notices(client.inputs)],
    ["extension/server/package.json", '{ "type": "module" }\n'],
  ]);
  for (const path of ["language-configuration.json", "syntaxes/qcqp.tmLanguage.json"])
    files.set(`extension/${path}`, read("grammar/vscode", path));
  for (const path of ["cli.js", "workbook.cjs", "THIRD-PARTY-NOTICES.txt", ...chunks.map((name) => `cli/${name}`)])
    files.set(`extension/server/${path}`, read("dist", path));
  files.set("[Content_Types].xml", contentTypes([...files.keys()]));
  return zipSync(Object.fromEntries([...files].map(([path, content]) => [path, Buffer.from(content)])));
}
