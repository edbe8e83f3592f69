// This lists the texts whose contrast with their background is below WCAG AA's 4.5, in the page's present colours.
(() => {
  const pen = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  const luminance = (...colours) => {
    for (const colour of ['white', ...colours]) {
      pen.fillStyle = colour;
      pen.fillRect(0, 0, 1, 1);
    }
    const [red, green, blue] = [...pen.getImageData(0, 0, 1, 1).data]
      .map((value) => value / 255).map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const behind = (element) => (element ? [...behind(element.parentElement), getComputedStyle(element).backgroundColor] : []);
  const hasText = (element) => [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  return [...document.body.querySelectorAll('*')].filter((element) => element.checkVisibility() && hasText(element)).flatMap((element) => {
    const style = getComputedStyle(element);
    const ratio = luminance(element instanceof SVGElement ? style.fill : style.color) / luminance(...behind(element));
    return Math.max(ratio, 1 / ratio) < 4.5 ? [`${element.textContent}: ${ratio.toFixed(2)}`] : [];
  });
})()
