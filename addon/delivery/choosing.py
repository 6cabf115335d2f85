"""The delivery that suits each kind of result."""

from ..tasks import TASKS
from ..tasks.request import Request
from ..tasks.task import Arguments, Result
from .base import Delivery, Origin, scratch_folder
from .images import FolderDelivery, ImageDelivery
from .places import FolderPlace, ImagePlace, SoundPlace
from .previews import PreviewDelivery
from .sounds import SoundDelivery


def delivery_for(request: Request, arguments: Arguments, origin: Origin) -> Delivery:
    match TASKS[request.task].result:
        case Result.STILL | Result.TEXTON:
            return ImageDelivery(request, origin, ImagePlace.among(arguments), scratch_folder())
        case Result.SEQUENCE:
            return FolderDelivery(request, origin, FolderPlace.among(arguments))
        case Result.SOUND:
            return SoundDelivery(request, origin, SoundPlace.among(arguments))
        case Result.PREVIEW:
            return PreviewDelivery(request, origin)
