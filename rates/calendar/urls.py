from django.urls import path

from rates.calendar.views import HolidayList

urlpatterns = [path("holidays/", HolidayList.as_view(), name="holidays")]
