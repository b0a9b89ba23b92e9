import { packExtension } from "./build/extension.js";
import { publish } from "./build/output.js";

publish("qcqp.vsix", await packExtension());
console.log("Packed qcqp.vsix. Install it with: code --install-extension qcqp.vsix");
