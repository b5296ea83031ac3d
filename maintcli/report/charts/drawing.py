from matplotlib.text import Text

from maintcli.report.charts.canvas import MUTED, WIDTH, Canvas
from maintcli.report.layout import printable
from maintcli.results import Drawing

HEIGHT = 240


def draw(chart: Drawing) -> Canvas:
    canvas = Canvas(WIDTH, HEIGHT)
    axes = canvas.figure.add_subplot()
    axes.spines[:].set_color(MUTED)
    axes.tick_params(colors=MUTED)
    chart.draw(axes)
    for text in canvas.figure.findobj(Text):
        text.set_text("\n".join(map(printable, text.get_text().split("\n"))))
    # Room for the reader's font, which may be wider.
    canvas.figure.tight_layout(pad=0.8)
    return canvas
