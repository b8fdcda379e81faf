/** The script of every page. It adds all the controls, so that a user's template gets them too. */
import { element } from "./dom";
import { watchLineMarks } from "./line-marks";
import { followMovedAnchors } from "./moved-anchor";
import { Panel } from "./panel";
import { Popup } from "./popup";
import { SearchBox } from "./search-box";
import { loadPiece } from "./site";
import { SymbolStore } from "./symbol-store";
import { restoreTheme, themeButton } from "./theme";

function addControls(): void {
  const tools = element("div", { className: "ct-tools" }, new SearchBox().element);
  const bar = document.querySelector(".ct-bar");
  (bar ?? document.body).append(tools);

  const code = document.querySelector<HTMLElement>(".ct-code");
  if (code) {
    const store = new SymbolStore(loadPiece);
    const panel = new Panel(code, store, bar !== null);
    const popup: Popup = new Popup(code, {
      store,
      showTree(key, direction) {
        popup.close();
        void panel.showTree(key, direction);
      },
    });
    tools.append(panel.toggle);
    watchLineMarks(code);
    followMovedAnchors(code);
  }
  if (bar) tools.append(themeButton());
}

restoreTheme();
document.addEventListener("DOMContentLoaded", addControls);
