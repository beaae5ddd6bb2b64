import { REACTIONS } from './reactions.js';

export const DOMAIN = 'stand_ins';
/** In the config folder: the stand-in devices and actions that the next start brings. */
export const STAND_INS_FILE = 'stand_ins.json';

const MANIFEST = { domain: DOMAIN, name: 'Stand-ins', version: '1.0.0', dependencies: ['http'], codeowners: [] };

const SOURCE = `
import asyncio, json, logging, pathlib
import held_clock as clock
from homeassistant.core import Context, callback
from homeassistant.helpers import event as event_helper
from homeassistant.helpers.http import HomeAssistantView
from homeassistant.setup import async_setup_component
from homeassistant.util import dt
from .reactions import react

# A device answers after the call has returned, as a real one does, and long before the next step.
LAG = 0.0001
# So that a recipe in an endless loop cannot hold an answer back for ever.
MOST_NEWS = 5000
LOGGERS = ("automation", "script", "template", "helpers.event")

# Home Assistant spreads its time triggers over half a second, by chance.
event_helper.RANDOM_MICROSECOND_MIN = event_helper.RANDOM_MICROSECOND_MAX = 0


class Stage(HomeAssistantView, logging.Handler):
    url = "/api/${DOMAIN}"
    name = "api:${DOMAIN}"

    def __init__(self, hass, given):
        logging.Handler.__init__(self, logging.WARNING)
        self.hass, self.devices, self.live = hass, set(given["states"]), given["live"]
        self.news, self.jobs = [], set()
        run = hass.loop.run_in_executor

        def run_and_track(*args):
            job = run(*args)
            self.jobs.add(job)
            job.add_done_callback(self.jobs.discard)
            return job

        hass.loop.run_in_executor = run_and_track

    def tell(self, kind, context, data):
        plain = json.loads(json.dumps(data, default=str))
        self.news.append({"kind": kind, "at": clock.start + clock.elapsed, "context": context, "data": plain})

    def emit(self, record):
        if any(part in record.name for part in LOGGERS):
            self.tell("log", "", {"logger": record.name, "message": record.getMessage()})

    @callback
    def on_run(self, event):
        self.tell("run", event.context.id, {"entity_id": event.data["entity_id"]})

    @callback
    def on_call(self, event):
        domain, service, data = event.data["domain"], event.data["service"], dict(event.data["service_data"])
        targets = data.pop("entity_id", [])
        targets = [one.strip() for one in targets.split(",")] if isinstance(targets, str) else list(targets)
        self.tell("call", event.context.id, {"action": f"{domain}.{service}", "targets": targets, "data": data})
        for target in targets:
            if self.live and target in self.devices and target.startswith(domain + "."):
                self.hass.loop.call_later(LAG, self.answer, target, service, data, event.context)

    def answer(self, entity_id, service, data, context):
        old = self.hass.states.get(entity_id)
        if old.state != "unavailable":
            attributes = dict(old.attributes)
            state = react(old.domain, service, data, old.state, attributes)
            self.hass.states.async_set(entity_id, state, attributes, context=context)

    async def rest(self):
        """Returns once nothing can happen without the clock."""
        while len(self.news) < MOST_NEWS:
            await (asyncio.wait(self.jobs) if self.jobs else asyncio.sleep(0))
            if not self.jobs and not self.hass.loop._ready:
                return True
        return False

    async def advance(self, moment):
        """Takes the clock from timer to timer."""
        end = moment - clock.start
        while await self.rest():
            timers = self.hass.loop._scheduled
            if not timers or timers[0].when() > end:
                clock.elapsed = max(clock.elapsed, end)
                return True
            clock.elapsed = max(clock.elapsed, timers[0].when() + 1e-6)
        return False

    async def act(self, order):
        hass, context = self.hass, Context(id=order.get("context"))
        for entity_id, new in order.get("set", {}).items():
            old = hass.states.get(entity_id)
            state = new.pop("state", old.state)
            state = dt.utcnow().isoformat(timespec="milliseconds") if state == "now" else state
            hass.states.async_set(entity_id, state, {**old.attributes, **new})
        if "fire" in order:
            hass.bus.async_fire(order["fire"], order["data"], context=context)
        for call in order.get("calls", []):
            await hass.services.async_call(*call["action"].split("."), call["data"], context=context)

    async def post(self, request):
        order, refusal = await request.json(), None
        self.live = True
        try:
            await self.act(order)
        except Exception as error:
            refusal = str(error)
        if "jump" in order:
            clock.elapsed = max(clock.elapsed, order["jump"] - clock.start)
        reached = await self.advance(order.get("until", 0))
        news, self.news = self.news, []
        found = filter(None, map(self.hass.states.get, order.get("read", [])))
        states = {one.entity_id: {**one.attributes, "state": one.state} for one in found}
        return self.json({"reached": reached, "refusal": refusal, "news": news, "states": states})


async def async_setup(hass, config):
    path = pathlib.Path(hass.config.path("${STAND_INS_FILE}"))
    given = json.loads(await hass.async_add_executor_job(path.read_text))
    stage = Stage(hass, given)
    hass.http.register_view(stage)
    logging.getLogger("homeassistant").addHandler(stage)
    hass.bus.async_listen("call_service", stage.on_call)
    for kind in ("automation_triggered", "script_started"):
        hass.bus.async_listen(kind, stage.on_run)
    for entity_id, state in given["states"].items():
        hass.states.async_set(entity_id, state.pop("state"), state)
    # The real integrations bring the actions, and check each call's data.
    domains = {"notify", *(entity_id.split(".")[0] for entity_id in stage.devices)}
    await asyncio.gather(*(async_setup_component(hass, domain, config) for domain in domains))
    for action in given["actions"]:
        if not hass.services.has_service(*action.split(".")):
            hass.services.async_register(*action.split("."), callback(lambda call: None))
    return True
`;

/** A custom integration that plays the devices, moves the held clock and reports what happens. By path. */
export const COMPONENT_FILES = {
  [`custom_components/${DOMAIN}/manifest.json`]: JSON.stringify(MANIFEST),
  [`custom_components/${DOMAIN}/__init__.py`]: SOURCE,
  [`custom_components/${DOMAIN}/reactions.py`]: REACTIONS,
};
