/** The system chooses between light and dark, until the reader does. */
import { button } from "./dom";
import { recall, remember } from "./memory";

const { dataset } = document.documentElement;

export function restoreTheme(): void {
  const theme = recall<string>("localStorage", "theme");
  if (theme) dataset.ctTheme = theme;
}

export function themeButton(): HTMLElement {
  const flip = (): void => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    dataset.ctTheme = (dataset.ctTheme ?? system) === "dark" ? "light" : "dark";
    remember("localStorage", "theme", dataset.ctTheme === system ? null : dataset.ctTheme);
  };
  return Object.assign(button("", flip, "Light or dark"), {
    className: "ct-theme",
    ariaLabel: "Light or dark",
  });
}
