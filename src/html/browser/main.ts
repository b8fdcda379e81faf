/** The script of every page. It adds all the controls, so that a user's template gets them too. */
import { element } from "./dom";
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
        panel.showTree(key, direction);
      },
    });
    tools.append(panel.toggle);
    code.addEventListener("click", markLine);
  }
  if (bar) tools.append(themeButton());
}

/** A click on a line's number puts its anchor in the address, and leaves the page where it is. */
function markLine({ target, offsetX }: MouseEvent): void {
  const line = target as HTMLElement;
  if (
    !line.matches(".ct-code > span") ||
    offsetX > parseFloat(getComputedStyle(line).paddingLeft)
  ) {
    return;
  }
  const top = scrollY;
  location.replace(`#${line.id}`);
  scrollTo({ top });
}

restoreTheme();
document.addEventListener("DOMContentLoaded", addControls);
